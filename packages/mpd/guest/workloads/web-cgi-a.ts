// CGI service A counts primes.

import { program } from '@faultline/platform/guest/lib';
import { serveRequests } from '../web/cgi';
import { PRIME_SPAN } from '../web/site';

function isPrime(n: u32): boolean {
  for (let divisor: u32 = 2; divisor * divisor <= n; divisor++) {
    if (n % divisor === 0) return false;
  }
  return n > 1;
}

function countPrimes(first: u32): u32 {
  let count: u32 = 0;
  for (let n = first; n < first + PRIME_SPAN; n++) count += u32(isPrime(n));
  return count;
}

function main(): i32 {
  return serveRequests(option<u32>('mpd.async-a.take'), option<u32>('mpd.async-a.reply'), 'primes', countPrimes);
}

program.register(main);
