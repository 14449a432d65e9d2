import type { DeviceFactory } from '@faultline/platform/machine';
import { definePlugin } from '@faultline/platform/system';
import { EXPERIMENTS } from './experiments/index.js';
import { FduDevice } from './fdu-device.js';
import { FIGURE_NAMES, measure, STEP_NAMES } from './metrics.js';
import { checkPeriod, type Context, cyclesOf, OPTIONS, timeoutMicroseconds } from './options.js';

export type { CsrMetrics, LockClassName, RemovalMetrics, TransactionMetrics } from './metrics.js';

// The plugin offers no service, so where a scenario only requires it, it adds nothing at all.

function monitorModules({ options, servicesOnly }: Context): string[] {
  return servicesOnly ? [] : [`guest/monitor/${options.fdu}-fdu.ts`];
}

function kernelModules({ options, servicesOnly }: Context): string[] {
  const names = ['procedure', 'lost-locks', 'statistics', ...(options.htm ? ['elision'] : [])];
  return servicesOnly ? [] : names.map((name) => `guest/kernel/${name}.ts`);
}

function devices(context: Context): DeviceFactory[] {
  const { options, scenario, servicesOnly } = context;
  if (servicesOnly || options.fdu !== 'device') return [];
  const settings = {
    periodCycles: cyclesOf(context, options.periodMicroseconds),
    timeoutCycles: cyclesOf(context, timeoutMicroseconds(context)),
    socketHarts: options.socketHarts,
    groups: scenario.instances.map(({ firstHart, harts }) => Array.from({ length: harts }, (_, i) => firstHart + i)),
  };
  return [(device) => new FduDevice(device, settings)];
}

export default definePlugin({
  name: 'csr',
  description: 'Core surprise removal: the kernel goes on without a core that has died',
  root: new URL('..', import.meta.url),
  options: OPTIONS,
  guest: { monitor: monitorModules, kernel: kernelModules },
  check: checkPeriod,
  constants: (context) => ({ timeoutMicroseconds: timeoutMicroseconds(context) }),
  machine: ({ options, servicesOnly }) => (options.htm && !servicesOnly ? { transactions: true } : {}),
  devices,
  steps: STEP_NAMES,
  measurements: FIGURE_NAMES,
  metrics: ({ events }) => measure(events),
  experiments: EXPERIMENTS,
});
