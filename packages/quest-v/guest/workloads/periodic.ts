// A real-time task. Job n is released `start + n * period` microseconds after reset, filters a block of samples, and
// must put its result out before the next release. After a recovery the task says so, and skips what it has missed.

import { Line, now, printLine, program, reportDecimal, sleepUntil, ticks } from '@faultline/platform/guest/lib';
import { heartbeat } from '../lib/index';
import { fold, scramble } from './parts/work';

const SAMPLES = 64;
const samples = array<u32>(SAMPLES);

/** @noinline */
function filter(job: u32, passes: u32): u32 {
  let value = job;
  for (let index: u32 = 0; index < SAMPLES; index++) {
    value = scramble(value);
    samples[index] = value >> 16;
  }
  for (let pass: u32 = 0; pass < passes; pass++) {
    for (let index: u32 = 1; index < SAMPLES; index++) samples[index] = (samples[index] * 3 + samples[index - 1]) / 4;
  }
  let digest: u32 = passes;
  for (const sample of samples) digest = fold(digest, sample);
  return digest;
}

function main(jobs: u32, periodMicroseconds: u32, startMicroseconds: u32, passes: u32): i32 {
  const period = ticks(periodMicroseconds);
  const start = ticks(startMicroseconds);
  let recoveries: u32 = 0;
  for (let job: u32 = 0; ; job++) {
    const count = heartbeat();
    if (count !== recoveries) {
      recoveries = count;
      // What it uses of its budget now comes back only a period later, so no earlier release is safe.
      const time = now() + period;
      const next: u32 = time <= start ? 0 : u32((time - start) / period) + 1;
      job = next < jobs ? next : jobs;
      reportDecimal('resumed at job', i32(job));
    }
    if (job >= jobs) return 0;
    const release = start + u64(job) * period;
    sleepUntil(release);
    const line = onStack(new Line()).text('job ').decimal(job).text(' due ');
    printLine(
      line
        .decimal(startMicroseconds + (job + 1) * periodMicroseconds)
        .text(' us: ')
        .hex(filter(job, passes)),
    );
  }
}

program.register(main);
