// Fifteen dining philosophers, with a semaphore for each fork. No two neighbours may eat at once.
import {
  awaitSemaphore,
  createSemaphore,
  must,
  now,
  postSemaphore,
  program,
  sleepUntil,
  ticks,
} from '@faultline/platform/guest/lib';
import { expect, joinAll, MIDDLE, pass, start, TICK_MICROSECONDS } from './parts/test';

const SEATS = 15;
const MEALS = 7;

const forks = array<u32>(SEATS);
const isEating = array<boolean>(SEATS);
let opening: u64 = 0n;
let mealsServed: u32 = 0;

/**
 * Until the seat's own moment in a later clock tick. So no race decides who gets a fork, and the dinner takes the same
 * course on a slower kernel.
 */
function pause(seat: u32, count: u32): void {
  const tick = u32(ticks(TICK_MICROSECONDS));
  const current = u32(now() - opening) / tick;
  sleepUntil(opening + u64((current + count) * tick + (seat * tick) / (SEATS + 1)));
}

function dine(seat: u32): void {
  const right = (seat + 1) % SEATS;
  for (let meal: u32 = 0; meal < MEALS; meal++) {
    pause(seat, 1 + ((seat + meal) % 5));
    // Forks are taken in the order of their numbers, so the table cannot deadlock.
    must(awaitSemaphore(forks[seat < right ? seat : right]));
    must(awaitSemaphore(forks[seat < right ? right : seat]));
    isEating[seat] = true;
    pause(seat, 1 + ((seat + 2 * meal) % 3));
    expect(!isEating[right] && !isEating[(seat + SEATS - 1) % SEATS]);
    isEating[seat] = false;
    atomicAdd(locationOf(mealsServed), 1);
    must(postSemaphore(forks[seat]));
    must(postSemaphore(forks[right]));
  }
}

program.register(() => {
  for (let seat = 0; seat < SEATS; seat++) forks[seat] = must(createSemaphore(1));
  opening = now();
  for (let seat = 0; seat < SEATS; seat++) start(dine, MIDDLE);
  joinAll();
  return pass('meals', mealsServed);
});
