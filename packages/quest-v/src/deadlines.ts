// The output of the `periodic` program: each job's line names its deadline, and the host sees when it came out.

import { integerOptions, type Judge, type OutputLine, type Settings, type Verdict } from '@faultline/platform/system';

const JOB = /^job (\d+) due (\d+) us: [0-9a-f]{8}$/;
const RESUMED = /^resumed at job (\d+)$/;
const DEFAULT_CLOCK_HZ = 100_000_000;

export interface Job {
  readonly number: number;
  /** Negative if it was late. */
  readonly slackCycles: number;
}

/** The first line of each job. A task that is rolled back repeats some. */
export function jobsOf(lines: readonly OutputLine[], clockHz: number): Job[] {
  const jobs = new Map<number, Job>();
  for (const { text, cycle } of lines) {
    const [, number, due] = (JOB.exec(text) ?? []).map(Number);
    if (number !== undefined && !jobs.has(number))
      jobs.set(number, { number, slackCycles: (due * clockHz) / 1e6 - cycle });
  }
  return [...jobs.values()];
}

function clockOf(options: Settings): number {
  return integerOptions(options, { clockHz: { min: 1, max: 2 ** 40, default: DEFAULT_CLOCK_HZ } }).clockHz;
}

/** Jobs may be late or left out only in an outage that the task itself has announced, by saying where it resumed. */
function judgeJobs(lines: readonly OutputLine[], golden: readonly OutputLine[], options: Settings): Verdict {
  const expected = new Set(golden.map(({ text }) => text));
  const stranger = lines.find(({ text }) => !expected.has(text) && !RESUMED.test(text));
  if (stranger) return { verdict: 'wrong', reason: `${JSON.stringify(stranger.text)} is not expected` };
  const resumptions = new Set(lines.map(({ text }) => Number(RESUMED.exec(text)?.[1])));
  const jobs = new Map(jobsOf(lines, clockOf(options)).map(({ number, slackCycles }) => [number, slackCycles]));
  let firstMissed: number | undefined;
  for (let number = 0; number < expected.size; number++) {
    const isOnTime = (jobs.get(number) ?? -1) >= 0;
    if (isOnTime && firstMissed !== undefined) return missed(firstMissed, jobs);
    if (!isOnTime) firstMissed ??= number;
    if (resumptions.has(number + 1)) firstMissed = undefined;
  }
  if (firstMissed === undefined) return { verdict: 'right' };
  const first = firstMissed;
  if ([...jobs.keys()].some((number) => number >= first)) return missed(first, jobs);
  return { verdict: 'incomplete', reason: `${first} of ${expected.size} jobs` };
}

function missed(number: number, jobs: ReadonlyMap<number, number>): Verdict {
  const slack = jobs.get(number);
  return {
    verdict: 'wrong',
    reason: `job ${number} ${slack === undefined ? 'was left out' : `missed its deadline by ${-slack} cycles`}`,
  };
}

export const DEADLINE_JUDGE: Judge = { judge: judgeJobs, check: clockOf };
