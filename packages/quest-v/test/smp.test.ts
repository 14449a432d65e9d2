import { runWithFaults } from '@faultline/platform/faults';
import { expect, test } from 'vitest';
import { sandboxes, task } from '../src/experiments/scenarios.js';
import { build, detectionsOf, linesOf, stepsOf } from './helpers.js';

const run = async (plugin, fault?) => runWithFaults(await build('platform/smp', { with: [plugin] }), fault);
const outputOf = (result) => result.console.split('\n').sort();

test('domains without VCPUs give the same results in one sandbox of four harts', async () => {
  const result = await run('quest-v');
  expect(outputOf(result)).toEqual(outputOf(await run('none')));
  expect(detectionsOf(result)).toEqual([]);
});

test.each([
  ['a kernel trap', 'reg,name=pc,bit=28,at=handleHypercall,hit=100'],
  ['a dead hart', 'core,hart=2,cycle=400000'],
])('the sandbox is restarted after %s, which is fatal without it', async (_, fault) => {
  const result = await run('quest-v', fault);
  expect(stepsOf(result)).toEqual(['restore-sandbox']);
  expect(result.outcome).toBe('recovered');
  expect((await run('none', fault)).survived).toBe(false);
});

test('the VCPUs of a dead hart are admitted on the others', async () => {
  const tasks = [0, 1].map((index) => task(`task${index}`, 12, 4, { vcpu: { budget: 200, period: 1000 } }));
  const result = runWithFaults(await build(sandboxes(1, tasks, { machine: { harts: 2 } })), 'core,hart=1,cycle=450000');
  expect(result.outcome).toBe('recovered');
  expect(linesOf(result, 'task1').at(-1)).toMatch(/^job 11 /);
});
