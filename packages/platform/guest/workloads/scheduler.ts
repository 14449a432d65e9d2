// Stresses the scheduler. Threads of several priorities compute, yield and sleep, and move money between accounts under
// one mutex, which they sometimes sleep on. Transfers commute, so the balances are the same however they interleave.

import {
  awaitSemaphore,
  createMutex,
  createSemaphore,
  join,
  lockMutex,
  must,
  postSemaphore,
  program,
  report,
  sleep,
  spawn,
  unlockMutex,
  yieldTurn,
} from '../lib/index';
import { orDefault } from './parts/arguments';
import { FIRST_DIGEST, mix, mixWords, Random } from './parts/data';

const MAX_THREADS = 8;
const STACK_BYTES = 512;
const ACCOUNTS = 8;
const TRANSFERS_PER_ROUND = 4;
const THINKING_STEPS = 100;
const NAP_MICROSECONDS = 40;
/** Threads take turns at this many priorities, from the default of domains down. */
const PRIORITIES = 3;
const TOP_PRIORITY = 8;
const DEFAULT_ROUNDS = 4;
const DEFAULT_THREADS = 4;

const enum Pause {
  None,
  Yield,
  Nap,
  YieldHoldingLock,
  Kinds,
}

const stacks = array<u32>((MAX_THREADS * STACK_BYTES) / 4);
const handles = array<u32>(MAX_THREADS);
/** Lets each thread begin its next round. */
const starts = array<u32>(MAX_THREADS);
/** Guarded by `ledgerLock`. */
const balances = array<u32>(ACCOUNTS);
let ledgerLock: u32 = 0;
let finished: u32 = 0;
let firstSeed: u32 = 0;
let roundCount: u32 = 0;

function transfer(random: Random): void {
  let amount = FIRST_DIGEST;
  for (let step = 0; step < THINKING_STEPS; step++) amount = mix(amount, random.next());
  const pause = random.below(Pause.Kinds) as Pause;
  if (pause === Pause.Yield) yieldTurn();
  if (pause === Pause.Nap) sleep(NAP_MICROSECONDS);

  const payer = random.below(ACCOUNTS);
  must(lockMutex(ledgerLock));
  const balance = balances[payer];
  if (pause === Pause.YieldHoldingLock) yieldTurn();
  balances[payer] = balance - amount;
  balances[random.below(ACCOUNTS)] += amount;
  must(unlockMutex(ledgerLock));
}

function work(index: u32): void {
  const random = onStack(new Random(mix(firstSeed, index)));
  for (let round: u32 = 0; round < roundCount; round++) {
    must(awaitSemaphore(starts[index]));
    for (let count = 0; count < TRANSFERS_PER_ROUND; count++) transfer(random);
    must(postSemaphore(finished));
  }
}

function main(seed: u32, rounds: u32, pauseMicroseconds: u32, threadCount: u32): i32 {
  const threads = threadCount > MAX_THREADS ? MAX_THREADS : orDefault(threadCount, DEFAULT_THREADS);
  firstSeed = seed;
  roundCount = orDefault(rounds, DEFAULT_ROUNDS);
  ledgerLock = must(createMutex());
  finished = must(createSemaphore(0));
  for (let index: u32 = 0; index < threads; index++) {
    starts[index] = must(createSemaphore(0));
    const stackTop = addressOf(stacks) + (index + 1) * STACK_BYTES;
    handles[index] = must(spawn(work, index, stackTop, TOP_PRIORITY - (index % PRIORITIES)));
  }
  for (let left = roundCount; left > 0; left--) {
    for (let index: u32 = 0; index < threads; index++) must(postSemaphore(starts[index]));
    for (let index: u32 = 0; index < threads; index++) must(awaitSemaphore(finished));
    report('balances', mixWords(FIRST_DIGEST, addressOf(balances), ACCOUNTS * 4));
    if (left > 1 && pauseMicroseconds > 0) sleep(pauseMicroseconds);
  }
  for (let index: u32 = 0; index < threads; index++) must(join(handles[index]));
  return 0;
}

program.register(main);
