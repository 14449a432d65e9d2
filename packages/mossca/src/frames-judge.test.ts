import { expect, test } from 'vitest';
import { FRAMES_JUDGE } from './frames-judge.js';

const line = (sequence, text = `value ${sequence}`, delay = 0) => ({
  domain: 'app',
  sequence,
  text,
  cycle: 1000 * sequence + delay,
});
const golden = [1, 2, 3, 4, 5, 6].map((frame) => line(frame));
const without = (...frames) => golden.filter(({ sequence }) => !frames.includes(sequence));

test.each([
  ['the same lines, some twice', [...golden, line(2, undefined, 9000)], 'right'],
  ['an outage within the allowance', [...without(2, 3), line(3, 'invalid')], 'right'],
  ['a longer outage', without(2, 3, 4), 'wrong'],
  ['two outages', without(1, 4), 'wrong'],
  ['a late line beside an outage', [...without(1, 5), line(5, undefined, 101)], 'wrong'],
  ['one wrong value', [...without(2), line(2, 'value 7')], 'wrong'],
  ['a frame that does not exist', [...golden, line(9, 'invalid')], 'wrong'],
  ['no last line', without(6), 'incomplete'],
  ['nothing', [], 'incomplete'],
])('%s', (_, lines, verdict) => {
  expect(FRAMES_JUDGE.judge(lines, golden, { slackCycles: 100, outageFrames: 2 }).verdict).toBe(verdict);
});

test('a run may have more frames than a call has arguments', () => {
  const many = Array.from({ length: 150_000 }, (_, frame) => line(frame));
  expect(FRAMES_JUDGE.judge(many, many, {}).verdict).toBe('right');
  expect(FRAMES_JUDGE.judge(many.slice(-1), many, {}).verdict).toBe('wrong');
});
