// What the kernel tests share. They follow the eCos tests of the paper's table 3 in kind, and wait in eCos's clock ticks.
import { after, exit, GAVE_UP, join, must, report, sleep, spawn } from '@faultline/platform/guest/lib';

export const TICK_MICROSECONDS = 10_000;
const MOST_THREADS = 15;
const STACK_BYTES = 512;
/** That of a domain's first thread, and the highest that it can give. */
export const HIGH = 8;
export const MIDDLE = 6;
export const LOW = 4;

const stacks = array<u8>(MOST_THREADS * STACK_BYTES);
const handles = array<u32>(MOST_THREADS);
let started: u32 = 0;
let stage: u32 = 0;

export function expect(holds: boolean): void {
  if (!holds) exit(GAVE_UP);
}

export function delay(ticks: u32): void {
  sleep(ticks * TICK_MICROSECONDS);
}

export function inTicks(ticks: u32): u64 {
  return after(ticks * TICK_MICROSECONDS);
}

/** Threads call this with 1, 2, 3… in the order in which they must get there. */
export function reach(expected: u32): void {
  expect(atomicAdd(locationOf(stage), 1) + 1 === expected);
}

/** By the first thread only. The body's argument counts the threads from 0. */
export function start(body: (index: u32) => void, priority: u32): u32 {
  const index = started++;
  return (handles[index] = must(spawn(body, index, addressOf(stacks) + (index + 1) * STACK_BYTES, priority)));
}

export function joinAll(): void {
  for (let index: u32 = 0; index < started; index++) must(join(handles[index]));
  started = 0;
}

export function pass(label: string, result: u32): i32 {
  joinAll();
  report(label, result);
  report('stages', stage);
  return 0;
}
