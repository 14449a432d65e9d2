import { expect, test } from 'vitest';
import { overheadOf } from './overhead.js';

const runs = (...lengths) => lengths.map((cycles) => ({ cycles, instructions: 2 * cycles }));

test('an overhead is the mean of the differences seed by seed, with their own spread', () => {
  const { cycles, instructions } = overheadOf(runs(50, 150), runs(51, 153));
  expect(cycles.value).toBeCloseTo(0.02);
  expect(cycles.high - cycles.value).toBeCloseTo(0.0196, 4);
  expect(instructions).toEqual(cycles);
});

test('seeds that do not pair up are refused', () => {
  expect(() => overheadOf(runs(1, 2), runs(1, 2, 3))).toThrow(/same seeds/);
});
