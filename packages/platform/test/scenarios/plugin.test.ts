import { expect, test } from 'vitest';
import { finish, results } from './run.js';
import { InputError } from '@faultline/platform/support';
import { buildSystem, definePlugin } from '@faultline/platform/system';

const sampler = definePlugin({
  name: 'sampler',
  root: new URL('fixtures', import.meta.url),
  options: { base: { default: 100, description: 'added to the number of harts' } },
  settings: { domain: (z) => z.object({ weight: z.int().default(1) }) },
  guest: { kernel: 'sampler.ts' },
  pristine: true,
  domains: () => [{ name: 'extra', program: 'platform/periodic', args: [1, 1, 10] }],
  check({ settings }) {
    if (settings.domains.app?.weight === 13) throw new InputError('13 is too heavy');
  },
  constants: (_, place) => (place.kind === 'kernel' ? { harts: place.instance.harts } : {}),
  memory: () => [{ name: 'notes', bytes: 100 }],
  manifest({ settings }, place, image) {
    const section = place.kind === 'user' ? settings.domains[place.domain.name] : undefined;
    return section && [section.weight, image.region('extra:stack').start];
  },
  devices: () => [
    () => ({ name: 'gadget', base: 0x1100_0000, size: 0x1000, state: {}, read: () => 0, write: () => true }),
  ],
  machine: () => ({ transactions: true }),
  measurements: ['constants', 'weight', 'stack'],
  metrics: ({ events }) =>
    Object.fromEntries(events.filter(({ name }) => name).map(({ name, detail }) => [name, detail])),
  judges: { never: { judge: () => ({ verdict: 'wrong', reason: 'on principle' }) } },
  scenarios: { demo: () => scenario({ weight: 7 }) },
});

const scenario = (section, name = 'sampler') => ({
  machine: { harts: 2 },
  plugins: ['sampler'],
  requires: ['sampler'],
  domains: [
    {
      name: 'app',
      program: 'platform/periodic',
      args: [1, 1, 10],
      judge: 'sampler/never',
      settings: { [name]: section },
    },
  ],
});
const build = (target, overrides = {}) => buildSystem(target, { plugins: [sampler], ...overrides });

test('options, constants, settings and addresses reach the guest, and its records come back as metrics', async () => {
  const system = await build('sampler/demo');
  const machine = system.createMachine();
  const observed = finish(system, machine);
  const region = (name) => system.regions.find((it) => it.name === name);
  expect(system.metrics(observed)).toEqual({
    sampler: { constants: 102, weight: 7, stack: region('extra:stack').start },
  });
  expect(results(system, observed.console).extra).toHaveLength(1);
  expect(system.judge(observed, observed).verdicts[0]).toMatchObject({ output: 'app', reason: 'on principle' });
  expect([machine.device('gadget').base, machine.config.transactions]).toEqual([0x1100_0000, true]);
  expect(region('sampler:notes')).toMatchObject({ plugin: 'sampler', content: 'data' });
  const text = region('kernel:text');
  expect(machine.readMemory(region('kernel:pristine').start, text.end - text.start)).toEqual(
    machine.readMemory(text.start, text.end - text.start),
  );
});

test('a required plugin that --with leaves out keeps its services, and loses its detect hooks', async () => {
  const system = await build('sampler/demo', { with: ['none'] });
  expect(system.image.plugins).toMatchObject([{ name: 'sampler', servicesOnly: true }]);
  expect(Object.keys(system.metrics(finish(system)).sampler)).toEqual(['weight', 'stack']);
});

test.each([
  [scenario({ wieght: 1 }), 'domains[0].settings.sampler.wieght: unknown key "wieght"; did you mean "weight"?'],
  [scenario({}, 'samplr'), 'domains[0].settings.samplr: unknown plugin "samplr"; did you mean "sampler"?'],
  [{ ...scenario({}), settings: { sampler: {} } }, 'settings.sampler: sampler takes no settings for the scenario'],
  [scenario({ weight: 13 }), 'sampler: 13 is too heavy'],
  [{ ...scenario({}), plugins: [], requires: [] }, 'needs its plugin; add sampler to "requires"'],
])('a scenario that does not suit the plugin is refused (%#)', async (target, message) => {
  await expect(build(target)).rejects.toThrow(message);
});
