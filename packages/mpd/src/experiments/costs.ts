// Tables 5.1 and 5.2, in instructions, which here are cycles.

import type { DomainDefinition, Laboratory, Table } from '@faultline/platform/system';

/** The clock of the thesis's Pentium 4. */
const CYCLES_PER_MICROSECOND = 2400;
const COLUMNS = ['operation', 'cycles', { title: 'cycles', paper: true, format: 'integer' }] as const;

type Figures = Record<string, number>;

/** What the domains print, as `label number`. */
async function measure(laboratory: Laboratory, domains: DomainDefinition[], set: string[]): Promise<Figures> {
  const system = await laboratory.build({ machine: { harts: 1 }, plugins: ['mpd'], domains }, { set });
  const machine = system.createMachine();
  system.run(machine, { untilCycle: 100_000_000 });
  const lines = Object.values(system.outputs(machine.consoleOutput())).flat();
  return Object.fromEntries(lines.map(({ text }) => [text.replace(/ \S+$/, ''), Number(text.split(' ').at(-1))]));
}

function server(name: string): DomainDefinition {
  return { name, program: 'mpd/costs-server', awaited: false, settings: { mpd: { provides: { nothing: 'none' } } } };
}

export function invocationCosts(laboratory: Laboratory): Promise<Figures> {
  const client = { name: 'client', program: 'mpd/costs-client', settings: { mpd: { uses: ['server.nothing'] } } };
  return measure(laboratory, [client, server('server')], ['mpd.policy=merged']);
}

export function primitiveCosts(laboratory: Laboratory, reuse: boolean): Promise<Figures> {
  const policy = { name: 'bench', program: 'mpd/costs-policy', settings: { mpd: { policy: true } } };
  const servers = Array.from({ length: 10 }, (_, index) => server(`server${index}`));
  return measure(laboratory, [policy, ...servers], [`mpd.reuse=${reuse}`]);
}

export async function primitives(laboratory: Laboratory): Promise<Table[]> {
  const [reusing, copying] = [await primitiveCosts(laboratory, true), await primitiveCosts(laboratory, false)];
  const rows = [
    ['merge', reusing.merge, 0.608 * CYCLES_PER_MICROSECOND],
    ['split, reusing the protection domain', reusing.split, 1.357 * CYCLES_PER_MICROSECOND],
    ['split', copying.split, 2.13 * CYCLES_PER_MICROSECOND],
  ];
  const notes = ['The mean over ten components. Ours include freeing the protection domains that become stale.'];
  return [{ title: 'Mutable protection domain primitives', columns: COLUMNS, rows, notes }];
}

export async function invocations(laboratory: Laboratory): Promise<Table[]> {
  const { plain, direct, kernel } = await invocationCosts(laboratory);
  const rows = [
    ['plain function call', plain, null],
    ['within a protection domain', direct, 20],
    ['between protection domains', kernel, 0.675 * CYCLES_PER_MICROSECOND],
  ];
  const notes = ['A function that does nothing, with four arguments, there and back.'];
  return [{ title: 'Component invocations', columns: COLUMNS, rows, notes }];
}
