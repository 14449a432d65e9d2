import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { BOARD } from '@faultline/platform/machine';
import { buildSystem } from '@faultline/platform/system';
import { finish, results } from './run.js';

const io = parse(readFileSync(new URL('../../scenarios/io.yaml', import.meta.url), 'utf8'));
const [driver, ...clients] = io.domains;
const supervised = {
  ...io,
  domains: [
    { ...driver, start: false },
    ...clients,
    { name: 'keeper', program: 'platform/supervisor', args: ['driver'], privileged: true, awaited: false },
  ],
};

/** Runs to the `hit`th call of a function of the driver domain, and gives the hart that is about to make it. */
function runTo(system, machine, name, hit) {
  const stop = machine.run({ breakpoints: [{ address: system.symbols.resolve(`driver:${name}`).address, hit }] });
  expect(stop.reason).toBe('breakpoint');
  return machine.harts[stop.hart];
}

async function crashDriver(scenario, places) {
  const system = await buildSystem(scenario);
  const machine = system.createMachine();
  for (const [name, hit] of places) runTo(system, machine, name, hit).pc = 0;
  const observed = finish(system, machine);
  const lives = system.events(observed.records).filter((it) => it.kind === 'domain-created' && it.domain === 'driver');
  return { lives: lives.length, ...system.judge(observed, finish(system)) };
}

test.each([
  ['with a block request in hand', [['BlockBackEnd.submit', 20]]],
  ['as the disk answers', [['BlockBackEnd.handleInterrupt', 31]]],
  ['with a frame in hand', [['NetworkBackEnd.submit', 7]]],
  [
    'again and again',
    [
      ['BlockBackEnd.submit', 3],
      ['NetworkBackEnd.handleInterrupt', 5],
      ['BlockBackEnd.handleInterrupt', 1],
    ],
  ],
])('clients carry on with a new driver domain when it crashes %s', async (_, places) => {
  expect(await crashDriver(supervised, places)).toMatchObject({
    lives: places.length + 1,
    lost: [],
    wrong: false,
    missing: false,
    exitMatches: true,
  });
});

test('with no supervisor the clients of a crashed driver domain give up, and do not hang', async () => {
  expect(await crashDriver(io, [['BlockBackEnd.submit', 20]])).toMatchObject({
    lost: ['driver', 'files1', 'files2', 'echo'],
    lossTolerated: false,
    wrong: false,
    missing: false,
    probePassed: true,
  });
});

test('a request that the disk never answers times out, and is made again', async () => {
  const system = await buildSystem(io);
  const [reference, machine] = [system.createMachine(), system.createMachine()];
  const golden = finish(system, reference);
  runTo(system, machine, 'BlockBackEnd.submit', 20);
  const STATUS_REGISTER = 0x70;
  expect(machine.device('disk').base).toBe(BOARD.virtio);
  machine.device('disk').write(STATUS_REGISTER, 0, 4);
  expect(system.judge(finish(system, machine), golden)).toMatchObject({ wrong: false, missing: false, lost: [] });
  expect(machine.cycle).toBeGreaterThan(reference.cycle + 50_000);
});

test('a write of more than a page and a line that is too long are refused, and harm nothing', async () => {
  const scenario = {
    machine: io.machine,
    devices: [{ name: 'disk', type: 'block', size: '32K' }],
    domains: [
      { ...driver, devices: ['disk'] },
      { name: 'client', program: './fixtures/oversized.ts', args: ['driver'] },
    ],
  };
  const system = await buildSystem(scenario, { cwd: import.meta.dirname });
  expect(results(system, finish(system).console).client).toEqual(['write -1', 'stored 7', 'print -1']);
});
