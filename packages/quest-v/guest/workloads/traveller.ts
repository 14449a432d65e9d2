// Two threads that work on static data and on allocated pages, and so notice anything that a migration loses. Every
// few rounds, the VCPU's mask is set to the next of the first `stops` harts. With no stops it is left to the balancer.

import {
  allocatePage,
  mapPage,
  mappingAddress,
  PAGE_BYTES,
  program,
  report,
  sleep,
  spawn,
  Status,
} from '@faultline/platform/guest/lib';
import { getVcpuParameters, setVcpuParameters, VcpuParameters } from '../lib/index';
import { fold, scramble } from './parts/work';

const ROUNDS_AT_EACH_STOP = 3;
const STRIDE_BYTES = 124;
const POLL_MICROSECONDS = 200;
const STACK_WORDS = 128;
const NO_MEMORY = 1;

const parameters = new VcpuParameters();
const helperStack = array<u32>(STACK_WORDS);
/** The helper answers round n by setting `answered` to it. */
let asked: u32 = 0;
let answered: u32 = 0;
let history: u32 = 1;

function help(rounds: u32): void {
  for (let round: u32 = 1; round <= rounds; round++) {
    while (atomicOr(locationOf(asked), 0) < round) sleep(POLL_MICROSECONDS);
    history = scramble(history + round);
    atomicSwap(locationOf(answered), round);
  }
}

function stir(pages: u32): u32 {
  let digest = history;
  for (let offset: u32 = 0; offset < pages * PAGE_BYTES; offset += STRIDE_BYTES) {
    const address = mappingAddress(0) + offset;
    digest = fold(digest, load32(address));
    store32(address, digest + offset);
  }
  return digest;
}

function moveTo(hart: u32): void {
  getVcpuParameters(parameters);
  parameters.mask = u32(1) << hart;
  setVcpuParameters(parameters);
}

function main(rounds: u32, stops: u32, pages: u32, restMicroseconds: u32): i32 {
  for (let page: u32 = 0; page < pages; page++) {
    if (mapPage(mappingAddress(page), u32(allocatePage())) !== Status.Ok) return NO_MEMORY;
  }
  spawn(help, rounds, addressOf(helperStack) + STACK_WORDS * 4, 0);
  for (let round: u32 = 1; round <= rounds; round++) {
    atomicSwap(locationOf(asked), round);
    do sleep(restMicroseconds);
    while (atomicOr(locationOf(answered), 0) < round);
    report('round', stir(pages));
    if (stops > 0 && round % ROUNDS_AT_EACH_STOP === 0 && round < rounds) moveTo((round / ROUNDS_AT_EACH_STOP) % stops);
  }
  return 0;
}

program.register(main);
