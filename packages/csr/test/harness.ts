import { runWithFaults } from '@faultline/platform/faults';
import { buildSystem, definePlugin } from '@faultline/platform/system';
import { expect } from 'vitest';
import { crowd } from '../src/experiments/workloads.js';
import csr from '../src/index.js';

export { metricsOf } from '../src/experiments/runs.js';

const root = new URL('fixtures/guest/', import.meta.url);
const witness = definePlugin({ name: 'witness', root, guest: { kernel: 'services.ts' } });
const accuser = definePlugin({ name: 'accuser', root, guest: { kernel: 'accuser.ts' } });
const staller = definePlugin({
  name: 'staller',
  root,
  options: { microseconds: { default: 0, description: 'how long hart 1 stalls; 0 for ever' } },
  guest: { kernel: 'stall-kernel.ts', monitor: 'stall-monitor.ts' },
});

export const PLUGINS = [csr, witness, accuser, staller];

/** Keeps four harts in user mode for about 8 ms, with one more thread waiting on each. */
export const BUSY = crowd({ program: 'kmeans', harts: 4, count: 8, args: [8, 0], mayLose: 3 });
/** Soon after boot, with every hart at work. */
export const EARLY_CYCLE = 200_000;

const systems = new Map();

export function build(target, plugins, ...set) {
  const key = JSON.stringify([target, plugins, set]);
  if (!systems.has(key)) systems.set(key, buildSystem(target, { plugins: PLUGINS, with: plugins, set }));
  return systems.get(key);
}

/** The first of some faults whose run has a property, so that no test depends on one cycle's luck. */
export function findRun(system, faults, isWanted) {
  for (const fault of faults) {
    const run = runWithFaults(system, fault);
    if (isWanted(run)) return run;
  }
  return expect.unreachable(`none of ${faults.length} faults had the wanted effect`);
}

/** Kills a hart soon after `cycle`, at a moment when it runs a domain. */
export function killInUserMode(system, hart, cycle = EARLY_CYCLE) {
  const faults = [0, 1, 2, 3, 4, 5].map((step) => `core,hart=${hart},cycle=${cycle + step * 3001}`);
  return findRun(system, faults, ({ injections: [{ pc }] }) => system.domainAt(pc, hart) !== undefined);
}

export function eventsOf(run, kind, plugin = 'csr') {
  return run.events.filter((event) => event.kind === kind && event.plugin === plugin);
}

export function sightings(run, sighting) {
  return eventsOf(run, 'measurement', 'witness').filter(({ code }) => code === sighting);
}
