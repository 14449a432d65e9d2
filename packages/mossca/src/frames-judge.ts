// The judge for cyclic work, whose lines are numbered by frame. A fail-over takes time, and what a partition owes its
// users meanwhile is to say nothing, or that it has nothing valid: never a wrong value.

import { integerOptions, type Judge, type OutputLine, type Settings, type Verdict } from '@faultline/platform/system';

const INVALID = 'invalid';
const ANY = { min: 0, max: Number.MAX_SAFE_INTEGER };

function optionsOf(options: Settings): Record<'slackCycles' | 'outageFrames', number> {
  return integerOptions(options, { slackCycles: { ...ANY, default: 10_000 }, outageFrames: { ...ANY, default: 0 } });
}

/** A run may have more frames than a call may have arguments. */
function greatest(numbers: readonly number[]): number {
  return numbers.reduce((most, number) => Math.max(most, number), -Infinity);
}

function judge(lines: readonly OutputLine[], golden: readonly OutputLine[], options: Settings): Verdict {
  const { slackCycles, outageFrames } = optionsOf(options);
  const expected = new Map(golden.toReversed().map((line) => [line.sequence, line]));
  const stranger = lines.find(
    ({ sequence, text }) => text !== expected.get(sequence)?.text && (text !== INVALID || !expected.has(sequence)),
  );
  if (stranger)
    return { verdict: 'wrong', reason: `frame ${stranger.sequence} ${JSON.stringify(stranger.text)} is not expected` };

  const timely = new Set<number>();
  for (const { sequence, text, cycle } of lines) {
    const model = expected.get(sequence) as OutputLine;
    if (text === model.text && cycle <= model.cycle + slackCycles) timely.add(sequence);
  }
  const last = greatest([...expected.keys()]);
  const reached = greatest(lines.map(({ sequence }) => sequence));
  const failed = [...expected.keys()].filter((frame) => frame <= reached && !timely.has(frame)).sort((a, b) => a - b);
  const [from, to] = [failed[0], failed[failed.length - 1]];
  if (failed.length > 0 && to - from >= outageFrames) {
    return {
      verdict: 'wrong',
      reason: `frames from ${from} to ${to} are late, invalid or missing, and ${outageFrames} in a row may be`,
    };
  }
  return reached < last ? { verdict: 'incomplete', reason: `it stops before frame ${last}` } : { verdict: 'right' };
}

export const FRAMES_JUDGE: Judge = { judge, check: optionsOf };
