// A privileged domain that creates another after a delay, as a management domain starts a VM.

import { awaitDomain, createDomain, must, program, sleep } from '../lib/index';
import { orDefault } from './parts/arguments';

function main(domain: u32, delayMicroseconds: u32, times: u32): i32 {
  for (let left = orDefault(times, 1); left > 0; left--) {
    sleep(delayMicroseconds);
    // How the other domain fares is judged by its own output.
    awaitDomain(must(createDomain(domain)));
  }
  return 0;
}

program.register(main);
