// Counts the instructions of a plain call, and of an invocation before and after the policy has merged everything.

import { Csr, program, reportDecimal, sleep } from '@faultline/platform/guest/lib';
import { call, open } from '../component/index';

/** The least of several leaves out interrupts. */
const TRIES = 5;

/** @noinline */
function nothing(_a0: u32, _a1: u32, _a2: u32, _a3: u32): i32 {
  return 0;
}

/** @noinline */
function plainCall(): u32 {
  const start = csrRead(Csr.Instret);
  const result = nothing(0, 0, 0, 0);
  return csrRead(Csr.Instret) - start + result;
}

/** @noinline */
function invocation(): u32 {
  const start = csrRead(Csr.Instret);
  const result = call(option<u32>('mpd.server.nothing'));
  return csrRead(Csr.Instret) - start + result;
}

function leastOf(measure: () => u32): u32 {
  let least = measure();
  for (let turn = 1; turn < TRIES; turn++) {
    const instructions = measure();
    if (instructions < least) least = instructions;
  }
  // The second reading of the counter is no part of the call.
  return least - 1;
}

function main(): i32 {
  open();
  reportDecimal('plain', leastOf(plainCall));
  reportDecimal('kernel', leastOf(invocation));
  sleep(2 * option<u32>('mpd.periodMicroseconds'));
  reportDecimal('direct', leastOf(invocation));
  return 0;
}

program.register(main);
