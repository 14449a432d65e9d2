// The micro-benchmark of section 4.6: one thread on each hart sums a shared array, and stores the sum in every element.
import { join, must, now, program, reportDecimal, setAffinity, spawn } from '@faultline/platform/guest/lib';
import { HIGH } from './parts/test';

const MOST_THREADS = 64;
const STACK_BYTES = 256;
const ELEMENTS = 16;
const STAGGER_READS = 5;

class Shared {
  private readonly values = array<u32>(ELEMENTS);

  /** @noinline */
  stir(): void {
    let sum: u32 = 1;
    for (const value of this.values) sum += value;
    for (let index = 0; index < ELEMENTS; index++) this.values[index] = sum;
  }
}

const shared = new Shared();
const stacks = array<u8>(MOST_THREADS * STACK_BYTES);
const handles = array<u32>(MOST_THREADS);
const elapsed = array<u32>(MOST_THREADS);
let threadCount: u32 = 0;
let roundCount: u32 = 0;
let arrived: u32 = 0;

function work(hart: u32): void {
  const mask = u64(1) << u64(hart);
  must(setAffinity(u32(mask), u32(mask >> 32n)));
  atomicAdd(locationOf(arrived), 1);
  while (arrived !== threadCount);
  // Real cores drift apart. Harts in perfect step would all leave the object at once, on every call.
  for (let left = hart * STAGGER_READS; left > 0; left--) now();
  const start = now();
  for (let round = roundCount; round > 0; round--) shared.stir();
  elapsed[hart] = u32(now() - start);
}

program.register((threads, rounds) => {
  threadCount = threads;
  roundCount = rounds;
  for (let hart: u32 = 1; hart < threads; hart++)
    handles[hart] = must(spawn(work, hart, addressOf(stacks) + (hart + 1) * STACK_BYTES, HIGH));
  work(0);
  let longest = elapsed[0];
  for (let hart: u32 = 1; hart < threads; hart++) {
    must(join(handles[hart]));
    if (elapsed[hart] > longest) longest = elapsed[hart];
  }
  reportDecimal('ticks', longest);
  return 0;
});
