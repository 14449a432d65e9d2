import { deserialize, serialize } from 'node:v8';
import { expect, test } from 'vitest';
import { firmware, fixture, verdictOf } from './systems.js';
import { FAULT_KINDS, Injector, runCampaign, runWithFaults, Tally } from '@faultline/platform/faults';

const [tiny, sort] = await Promise.all([firmware('tiny'), firmware('sort')]);

function rowsOf(system, settings) {
  const rows = [];
  return { rows, summary: runCampaign(system, { ...settings, onExperiment: (row) => rows.push(row) }) };
}

test('batches give the same summary anywhere, in any order and on either engine', async () => {
  const settings = { faults: 'reg=2,mem=1,skip=1', samples: 400, seed: 7 };
  const plan = deserialize(serialize(new Injector(tiny).plan(settings)));
  const elsewhere = new Injector(await firmware('tiny'), { engine: 'interpreter' });
  const tally = new Tally(JSON.parse(JSON.stringify(plan.info)));
  for (let batch = plan.batchCount - 1; batch >= 0; batch--) {
    expect(tally.summary().complete).toBe(false);
    for (const row of elsewhere.runBatch(plan, batch)) tally.add(JSON.parse(JSON.stringify(row)));
  }
  const summary = runCampaign(tiny, settings);
  expect(tally.summary(summary.seconds)).toEqual(summary);
  expect(summary.complete).toBe(true);
  expect(summary.models.map(({ samples }) => Math.round(samples / 100))).toEqual([2, 1, 1]);
});

test.each([...FAULT_KINDS, 'stuck:in=mem:for=50', 'reg:faults=3'])(
  'no short cut changes a %s experiment',
  async (faults) => {
    for (const system of [tiny, await firmware('smp', { harts: 4 })]) {
      for (const row of rowsOf(system, { faults, samples: system === tiny ? 60 : 8 }).rows) {
        expect(row).toEqual({ ...row, ...verdictOf(runWithFaults(system, row.fault)) });
      }
    }
  },
);

test('the 95% interval holds the exhaustive value for about 95% of 200 seeds', async () => {
  const system = await fixture('unpadded');
  const truth = runCampaign(system, { faults: 'mem', exhaustive: true }).failures.value;
  const estimates = Array.from(
    { length: 200 },
    (_, seed) => runCampaign(system, { faults: 'mem', samples: 200, seed }).failures,
  );
  const covered = estimates.filter(({ low, high }) => low <= truth && truth <= high).length;
  expect(covered).toBeGreaterThanOrEqual(182);
  expect(covered).toBeLessThanOrEqual(198);
});

test('the fault space is cycles times bits, and places divide it', async () => {
  const space = (system, settings) => new Injector(system).plan({ ...settings, samples: 1 }).info.models[0].faultSpace;
  const { cycles } = runWithFaults(sort);
  expect(space(sort, {})).toBe(cycles * 32 * 32);
  expect(space(sort, { faults: 'mem', where: 'table', window: '100..1_100' })).toBe(1000 * 2048 * 8);

  const pair = await fixture('pair', { harts: 2, roundCycles: 5 });
  const paged = await fixture('paged');
  const parts = (system, places) => places.reduce((sum, where) => sum + space(system, { faults: 'core', where }), 0);
  expect(parts(paged, ['kernel', 'monitor'])).toBe(parts(paged, ['all']));
  expect(parts(pair, ['monitor,idle'])).toBe(parts(pair, ['all']));
});

test('faults land where they are meant to', () => {
  const sites = (settings) => rowsOf(sort, { ...settings, samples: 40, prune: false }).rows.map(({ site }) => site);
  expect(new Set(sites({ where: 'digest' }).map((site) => site.function))).toEqual(new Set(['digest']));
  expect(new Set(sites({ faults: 'code', where: 'fill' }).map((site) => site.function))).toEqual(new Set(['fill']));
  expect(new Set(sites({ faults: 'burst', where: 'table' }).map((site) => site.data))).toEqual(new Set(['table']));
  expect(sites({ window: '500..600' }).every(({ cycle }) => cycle >= 500 && cycle < 600)).toBe(true);
});

test('the ranking names what fails most', () => {
  const { functions, lines, registers } = runCampaign(sort, { samples: 300 }).vulnerable;
  expect(functions[0]).toMatchObject({ name: 'insert', line: lines[0].name });
  expect(lines[0].name).toMatch(/^sort\.c:1[6-9]$/);
  expect(registers.map(({ name }) => name)).toContain('pc');
  expect(runCampaign(sort, { faults: 'mem', samples: 300 }).vulnerable).toMatchObject({
    functions: [],
    data: { 0: { name: 'table' } },
  });
});

test('in a mix, the ranking weighs the models by their proportions and not by their fault spaces', () => {
  const { rows, summary } = rowsOf(sort, { faults: 'reg,mem', samples: 300 });
  const failed = rows.filter(({ survived }) => !survived);
  const [table] = summary.vulnerable.data;
  expect(table.share).toBe(failed.filter(({ site }) => site.data === 'table').length / failed.length);
  expect(table.failures / summary.models[1].failures.value).toBeCloseTo(1, 1);
  expect(summary.vulnerable.functions[0].share).toBeGreaterThan(0.5);
});

test('a run can have several faults, and the space is then that of their combinations', () => {
  const one = runCampaign(tiny, { samples: 300 });
  const { rows, summary } = rowsOf(tiny, { faults: 'reg:faults=3', samples: 300 });
  for (const { fault } of rows) {
    const cycles = [...fault.matchAll(/cycle=(\d+)/g)].map(([, cycle]) => Number(cycle));
    expect(cycles).toHaveLength(3);
    expect(cycles).toEqual(cycles.toSorted((a, b) => a - b));
  }
  expect(summary.faultSpace / (one.faultSpace ** 3 / 6)).toBeCloseTo(1);
  expect(summary.survivalRate.high).toBeLessThan(one.survivalRate.low);
  // Three faults that seldom meet are survived about as often as three runs with one.
  expect(summary.survivalRate.high).toBeGreaterThan(one.survivalRate.low ** 3);
  expect(summary.survivalRate.low).toBeLessThan(one.survivalRate.high ** 3);
});

test('a list runs exactly its faults', () => {
  const faultList = ['reg,name=tp,bit=1,cycle=5', ['core,at=digest', 'skip,cycle=9']];
  const { rows, summary } = rowsOf(tiny, { faultList });
  expect(rows.map(({ id, fault }) => [id, fault])).toEqual([
    [1, faultList[0]],
    [2, 'core,at=digest;skip,cycle=9'],
  ]);
  expect(summary).toMatchObject({ samples: 2, experiments: 2, outcomes: { masked: 1 }, failures: { value: 1 } });
});

test.each([
  [{ samples: 0 }, '1 to 200000000 samples'],
  [{ samples: 5, exhaustive: true }, '--samples and --exhaustive cannot be used together'],
  [{ exhaustive: true, prune: false }, 'beyond the limit'],
  [{ faults: 'reg:faults=2', exhaustive: true }, 'one fault in each run'],
  [{ faults: 'reg:faults=7' }, 'from 1 to 6'],
  [{ faults: 'reg:70' }, 'written as reg=70'],
  [{ where: 'kernal' }, 'did you mean "kernel"?'],
  [{ where: 'user' }, 'no reg fault can land in "user"'],
  [{ where: 'table' }, 'table is data'],
  [{ faults: 'mem', where: 'idle' }, 'selects no memory'],
  [{ window: '1e9..' }, 'holds no cycle'],
  [{ window: '5-9' }, 'must be FROM..TO'],
  [{ faultList: ['core,cycle=1', 'core,at=nowhere'] }, 'run 2 of the fault list'],
])('%j is refused', (settings, message) => expect(() => runCampaign(sort, settings)).toThrow(message));
