// A control loop: in each period it filters a sensor's samples, and every few periods it reports the controller's state.

import { now, program, report, sleepUntil, ticks } from '../lib/index';
import { orDefault } from './parts/arguments';
import { FIRST_DIGEST, mix, Random } from './parts/data';

const SAMPLES = 32;
const SET_POINT = 1000;
const NOISE = 64;
const DEFAULT_PERIODS = 16;
const DEFAULT_PERIOD_MICROSECONDS = 500;

/** A proportional and integral controller, with a first-order plant. */
class Loop {
  level: i32 = 0;
  private integral: i32 = 0;

  step(random: Random): void {
    let sum: i32 = 0;
    for (let sample = 0; sample < SAMPLES; sample++) sum += this.level + i32(random.below(NOISE)) - NOISE / 2;
    const error = SET_POINT - sum / SAMPLES;
    this.integral += error;
    this.level += (error / 2 + this.integral / 4 - this.level) / 4;
  }
}

function main(seed: u32, periods: u32, periodMicroseconds: u32, periodsPerLine: u32): i32 {
  const random = onStack(new Random(seed));
  const loop = onStack(new Loop());
  const periodTicks = ticks(orDefault(periodMicroseconds, DEFAULT_PERIOD_MICROSECONDS));
  const last = orDefault(periods, DEFAULT_PERIODS);
  let release = now();
  let digest = FIRST_DIGEST;
  for (let period: u32 = 1; period <= last; period++) {
    release += periodTicks;
    sleepUntil(release);
    loop.step(random);
    digest = mix(digest, u32(loop.level));
    if (period % orDefault(periodsPerLine, 1) === 0 || period === last) report('control', digest);
  }
  return 0;
}

program.register(main);
