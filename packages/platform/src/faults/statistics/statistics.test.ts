import { expect, test } from 'vitest';
import { compareSummaries } from './compare.js';
import { ratioOf, samplesForMargin, wilson } from './intervals.js';
import { Random } from './random.js';
import { checkRequirement, parseRequirement } from './requirement.js';
import { Tally } from './tally.js';

/** Each model is [fault space, share, samples, failures]. */
function summaryOf(models, cycles = 100) {
  const tally = new Tally({
    method: 'sampled',
    size: models.reduce((total, model) => total + model[2], 0),
    models: models.map(([faultSpace, share], index) => ({ name: `m${index}`, share, faultSpace })),
    golden: { cycles, instructions: cycles, memoryBytes: 10 },
  });
  models.forEach(([, , samples, failures], model) => {
    for (let index = 0; index < samples; index++) {
      const survived = index >= failures;
      tally.add({
        model,
        weight: 1,
        executed: true,
        outcome: survived ? 'masked' : 'sdc',
        survived,
        detected: false,
        site: null,
      });
    }
  });
  return tally.summary();
}

test('Wilson intervals have their known ends', () => {
  expect(wilson(81, 263)).toMatchObject({ low: expect.closeTo(0.2553, 4), high: expect.closeTo(0.3662, 4) });
  expect(wilson(0, 20)).toEqual({ value: 0, low: 0, high: expect.closeTo(0.1611, 4) });
  expect(wilson(20, 20)).toEqual({ value: 1, low: expect.closeTo(0.8389, 4), high: 1 });
});

test('a margin chooses the sample', () => {
  expect(['3%', 0.01, ' 1 % '].map(samplesForMargin)).toEqual([1068, 9604, 9604]);
  expect(() => samplesForMargin('1')).toThrow('written as 1% or 0.01');
});

test('the interval of a ratio covers the truth about 95% of the time', () => {
  const trials = 2000;
  let covered = 0;
  for (let trial = 0; trial < trials; trial++) {
    const random = new Random(1, trial);
    const draw = (share) => wilson(Array.from({ length: 300 }).filter(() => random.fraction() < share).length, 300);
    const { low, high } = ratioOf(draw(0.02), draw(0.2));
    if (low <= 0.1 && 0.1 <= high) covered++;
  }
  expect(covered / trials).toBeGreaterThan(0.935);
  expect(covered / trials).toBeLessThan(0.97);
});

test('a better percentage over a larger fault space can be worse', () => {
  const [first, second] = compareSummaries([
    summaryOf([[1000, 1, 1000, 200]]),
    summaryOf([[4000, 1, 1000, 100]], 125),
  ]).campaigns;
  expect(second.survivalRate.low).toBeGreaterThan(first.survivalRate.high);
  expect(first.failureRatio).toEqual({ value: 1, low: 1, high: 1 });
  expect(second.failureRatio.value).toBe(2);
  expect(second.failureRatio.low).toBeGreaterThan(1.5);
  expect(second.overhead).toEqual({ cycles: 0.25, instructions: 0.25, memory: 0 });
});

test('a ratio needs failures in the baseline alone', () => {
  const [some, none] = [summaryOf([[1000, 1, 100, 50]]), summaryOf([[1000, 1, 100, 0]])];
  expect(compareSummaries([some, none]).campaigns[1].failureRatio).toEqual({
    value: 0,
    low: 0,
    high: expect.closeTo(0.075, 2),
  });
  expect(compareSummaries([none, some]).campaigns[1].failureRatio).toBeNull();
});

test('in a mix, a model counts by its proportion and not by the size of its space', () => {
  const bare = summaryOf([
    [1e9, 0.5, 100, 10],
    [1e3, 0.5, 100, 90],
  ]);
  const guarded = summaryOf([
    [2e9, 0.5, 100, 10],
    [2e3, 0.5, 100, 0],
  ]);
  expect(compareSummaries([bare, guarded]).campaigns[1].failureRatio.value).toBeCloseTo(0.2);
});

test('a requirement goes by the near end of the interval', () => {
  const summary = summaryOf([[1000, 1, 100, 2]]);
  const met = (text) => checkRequirement(parseRequirement(text), summary).met;
  expect(['survivalRate>=0.9', 'sdcRate < 8%', 'failures<=1e2'].map(met)).toEqual([true, true, true]);
  expect(['survivalRate>=0.97', 'failures<21', 'recoveryRate>0'].map(met)).toEqual([false, false, false]);
  expect(() => met('failureRatio<1')).toThrow('needs a comparison');
  expect(() => met('survivalRate>=99')).toThrow('write 99%');
  expect(() => met('survival>=0.5')).toThrow('did you mean "survivalRate"?');
  expect(() => met('survivalRate')).toThrow('is not a figure');
});

test('neighbouring seeds and ids give independent, uniform draws', () => {
  const cells = new Array(256).fill(0);
  for (let id = 0; id < 25_600; id++) cells[new Random(0, id).below(16) * 16 + new Random(id & 1, id + 1).below(16)]++;
  // The 99.9th percentile of chi-squared with 255 degrees of freedom is 330.
  expect(cells.reduce((sum, count) => sum + (count - 100) ** 2 / 100, 0)).toBeLessThan(330);
});
