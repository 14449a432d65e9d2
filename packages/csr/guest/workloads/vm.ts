// A virtual machine with several processors. In each round the first maps a fresh page, all of them fill their share
// of it, and the first unmaps it while the others still run, which takes a call to each of their harts.

import {
  allocatePage,
  awaitSemaphore,
  createSemaphore,
  freePage,
  GAVE_UP,
  join,
  mapPage,
  mappingAddress,
  must,
  postSemaphore,
  program,
  report,
  spawn,
  unmapPage,
} from '@faultline/platform/guest/lib';

const MAX_PROCESSORS = 16;
const STACK_BYTES = 256;
const PRIORITY = 8;
const STEPS_IN_ROUND = 4000;
const STEPS_BETWEEN_ROUNDS = 1000;

const stacks = array<u32>((MAX_PROCESSORS * STACK_BYTES) / 4);
const threads = array<u32>(MAX_PROCESSORS);
const states = array<u32>(MAX_PROCESSORS);
/** A semaphore for each processor, which lets it begin a round. */
const starts = array<u32>(MAX_PROCESSORS);
let finished: u32 = 0;
let roundCount: u32 = 0;

/** Steps a xorshift generator, and gives where it got to. */
function compute(processor: u32, steps: u32): u32 {
  let state = states[processor];
  for (; steps > 0; steps--) {
    state ^= state << 13;
    state ^= state >> 17;
    state ^= state << 5;
  }
  states[processor] = state;
  return state;
}

function fillShare(processor: u32): void {
  store32(mappingAddress(0) + processor * 4, compute(processor, STEPS_IN_ROUND));
}

function runProcessor(processor: u32): void {
  for (let round: u32 = 0; round < roundCount; round++) {
    must(awaitSemaphore(starts[processor]));
    fillShare(processor);
    must(postSemaphore(finished));
    compute(processor, STEPS_BETWEEN_ROUNDS);
  }
}

function runRound(processors: u32): u32 {
  const frame = must(allocatePage());
  must(mapPage(mappingAddress(0), frame));
  for (let other: u32 = 1; other < processors; other++) must(postSemaphore(starts[other]));
  fillShare(0);
  for (let other: u32 = 1; other < processors; other++) must(awaitSemaphore(finished));
  let sum: u32 = 0;
  for (let each: u32 = 0; each < processors; each++) sum += load32(mappingAddress(0) + each * 4);
  must(unmapPage(mappingAddress(0)));
  must(freePage(frame));
  return sum;
}

function main(seed: u32, processors: u32, rounds: u32): i32 {
  if (processors === 0 || processors > MAX_PROCESSORS) return GAVE_UP;
  roundCount = rounds;
  finished = must(createSemaphore(0));
  for (let each: u32 = 0; each < processors; each++) states[each] = seed * MAX_PROCESSORS + each + 1;
  for (let other: u32 = 1; other < processors; other++) {
    starts[other] = must(createSemaphore(0));
    threads[other] = must(spawn(runProcessor, other, addressOf(stacks) + (other + 1) * STACK_BYTES, PRIORITY));
  }
  for (let round: u32 = 0; round < rounds; round++) report('sum', runRound(processors));
  for (let other: u32 = 1; other < processors; other++) must(join(threads[other]));
  return 0;
}

program.register(main);
