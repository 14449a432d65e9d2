// CGI service B follows Collatz sequences.

import { program } from '@faultline/platform/guest/lib';
import { serveRequests } from '../web/cgi';
import { COLLATZ_SPAN } from '../web/site';

function countSteps(first: u32): u32 {
  let steps: u32 = 0;
  for (let start = first; start < first + COLLATZ_SPAN; start++) {
    for (let n = start; n > 1; n = n % 2 === 0 ? n / 2 : 3 * n + 1) steps++;
  }
  return steps;
}

function main(): i32 {
  return serveRequests(option<u32>('mpd.async-b.take'), option<u32>('mpd.async-b.reply'), 'steps', countSteps);
}

program.register(main);
