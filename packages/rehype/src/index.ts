import { definePlugin, type Instance, type MemoryRequest } from '@faultline/platform/system';
import { CENSUS_BYTES_A_FRAME } from '../guest/protocol.js';
import { EXPERIMENTS } from './experiments/index.js';
import { FIGURE_NAMES, measure, STEP_NAMES } from './metrics.js';
import { checkOptions, OPTIONS } from './options.js';
import { sealOf } from './seal.js';
import { threadMembers } from './thread-members.js';

export type { RecoveryMetrics, RehypeMetrics } from './metrics.js';

const PAGE_BYTES = 4096;

function censusOf({ name, kernelPoolBytes }: Instance): MemoryRequest {
  return {
    name: `census-${name}`,
    instance: name,
    bytes: Math.ceil(kernelPoolBytes / PAGE_BYTES) * CENSUS_BYTES_A_FRAME,
  };
}

// The plugin offers no service, so where a scenario only requires it, it adds nothing at all.
export default definePlugin({
  name: 'rehype',
  description: 'Microreboot: domains survive a failure of the kernel, which boots again around them',
  root: new URL('..', import.meta.url),
  options: OPTIONS,
  guest: {
    monitor: ({ servicesOnly }) => (servicesOnly ? [] : 'guest/monitor/index.ts'),
    kernel: ({ servicesOnly }) => (servicesOnly ? [] : 'guest/kernel/index.ts'),
  },
  pristine: ({ options, servicesOnly }) => !servicesOnly && options.mode === 'microreboot',
  check: checkOptions,
  constants: ({ options }) => ({ microreset: options.mode === 'microreset' }),
  transform: ({ options, servicesOnly }, { kind }) =>
    kind === 'kernel' && !servicesOnly ? threadMembers(options.log) : undefined,
  memory: ({ scenario, servicesOnly }) => (servicesOnly ? [] : scenario.instances.map(censusOf)),
  manifest({ scenario, options, servicesOnly }, place, image) {
    if (servicesOnly || place.kind === 'user') return undefined;
    if (place.kind === 'kernel') return [image.region(`rehype:${censusOf(place.instance).name}`).start];
    return options.mode === 'microreboot' ? scenario.instances.flatMap((it) => sealOf(image, it)) : undefined;
  },
  steps: STEP_NAMES,
  measurements: FIGURE_NAMES,
  metrics: ({ events }) => measure(events),
  experiments: EXPERIMENTS,
});
