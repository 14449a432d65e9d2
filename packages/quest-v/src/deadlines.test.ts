import { expect, test } from 'vitest';
import { DEADLINE_JUDGE } from './deadlines.js';

const line = (text, cycle = 0) => ({ domain: 'task', sequence: 0, text, cycle });
const job = (number, lateCycles = -1) =>
  line(`job ${number} due ${number + 1}000 us: 0000000${number}`, (number + 1) * 100_000 + lateCycles);
const resumed = (number) => line(`resumed at job ${number}`);
const GOLDEN = [0, 1, 2, 3].map((number) => job(number));

test.each([
  ['all on time, one at the last cycle', [job(0), job(1, 0), job(2), job(3)], 'right'],
  ['one a cycle late', [job(0), job(1, 1), job(2), job(3)], 'wrong'],
  ['the last one late', [job(0), job(1), job(2), job(3, 1)], 'wrong'],
  ['one left out', [job(0), job(2), job(3)], 'wrong'],
  ['a wrong result', [job(0), line('job 1 due 2000 us: 0000000f')], 'wrong'],
  ['cut short', [job(0), job(1)], 'incomplete'],
  ['an announced outage', [job(0), job(1, 5), resumed(3), job(3)], 'right'],
  ['an outage until the end', [job(0), resumed(4)], 'right'],
  ['late after an outage', [job(0), resumed(2), job(2, 1), job(3)], 'wrong'],
  ['late, and an outage only afterwards', [job(0, 1), job(1), resumed(3), job(3)], 'wrong'],
  ['repeated late after a rollback', [job(0), job(1), job(0, 200_000), resumed(3), job(3)], 'right'],
])('%s', (_, lines, verdict) => {
  expect(DEADLINE_JUDGE.judge(lines, GOLDEN, {}).verdict).toBe(verdict);
});
