// For the workloads that are driven by messages.

import { must } from '@faultline/platform/guest/lib';
import { CREATE_PROCESS, INFINITE_TIME_VALUE, REPLENISH, START } from '../../stub/index';
import { compute, mission, Reading, READING_BYTES } from './mission';

export const QUEUE_MESSAGES = 4;
const PRIORITY = 10;
/** With six instructions to a step, a search takes up to a quarter of a frame. */
const STEPS_PER_MICROSECOND = 4;

/** A computation whose length depends on its input. */
export function search(seed: u32): u32 {
  return compute(seed, (seed >> 8) % u32(mission.frameMicroseconds * STEPS_PER_MICROSECOND));
}

export function startReceiver(entry: () => void): i32 {
  const id = must(CREATE_PROCESS(entry, PRIORITY));
  START(id);
  return id;
}

/** Until the last frame's message has come, or no longer can. Each must be dealt with in the length of a frame. */
export function eachMessage(receive: (timeout: i32, message: u32) => i32, job: (reading: Reading) => void): void {
  const reading = onStack(new Reading());
  while (receive(mission.timeLeft, addressOf(reading)) === READING_BYTES) {
    REPLENISH(mission.frameMicroseconds);
    job(reading);
    REPLENISH(INFINITE_TIME_VALUE);
    if (mission.isLast(reading.frame)) return;
  }
}
