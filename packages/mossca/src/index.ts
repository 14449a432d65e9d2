import type { DeviceFactory } from '@faultline/platform/machine';
import {
  definePlugin,
  type Instance,
  type LinkedImage,
  type ProgramPlace,
  type Region,
} from '@faultline/platform/system';
import { ANALYSE_COMMAND } from './commands.js';
import { EXPERIMENTS } from './experiments/index.js';
import { FRAMES_JUDGE } from './frames-judge.js';
import { memberWords } from './manifest/members.js';
import { kernelWords, monitorWords, nodeOf } from './manifest/nodes.js';
import { MeshDevice } from './mesh/device.js';
import { FieldBus } from './mesh/field-bus.js';
import { MeshLayout } from './mesh/layout.js';
import { FIGURE_NAMES, measure, STEP_NAMES } from './metrics.js';
import { type Context, OPTIONS, PLUGIN_NAME, UNCOMPILED_OPTIONS } from './options.js';
import { admit } from './plan/analysis.js';
import { planOf } from './plan/plan.js';
import { standIns } from './plan/topology.js';
import { largeScenario } from './scenarios/large.js';
import { domainSchema, instanceSchema, scenarioSchema } from './settings.js';

export { boundsOf, type MeshRun, type ObservedFlow, observeMesh } from './flows.js';
export type { Delivery } from './mesh/deliveries.js';
export type { Actuation } from './mesh/field-bus.js';
export { type MemberMetrics, metricsOf, type MosscaMetrics } from './metrics.js';
export type { Flow, Term } from './plan/analysis.js';
export { MeshBuilder } from './scenarios/builder.js';
export { randomScenario } from './scenarios/random.js';
export type * from './settings.js';

/** With no mesh every instance is a node on its own. With one, those that are not on it are left alone. */
function isNode({ settings }: Context, { name }: Instance): boolean {
  return !settings.scenario || settings.instances[name] !== undefined;
}

function half({ settings }: Context, program: 'monitor' | 'kernel'): string {
  return `guest/${program}/${settings.scenario ? 'mesh' : 'lone'}.ts`;
}

function manifest(context: Context, place: ProgramPlace, { regions }: LinkedImage): number[] | undefined {
  const plan = planOf(context);
  if (!plan) return undefined;
  if (place.kind === 'monitor') return monitorWords(plan, context.scenario);
  if (place.kind === 'user') return memberWords(plan, context, place.domain.name, regions);
  const node = nodeOf(plan, place.instance);
  return node && kernelWords(plan, node, context.scenario, regions);
}

function devices(context: Context, regions: readonly Region[]): DeviceFactory[] {
  const plan = planOf(context);
  if (!plan) return [];
  const layout = new MeshLayout(plan);
  return [
    (machine) => new MeshDevice(machine, layout, regions, context.options),
    (machine) => new FieldBus(machine, plan),
  ];
}

export default definePlugin({
  name: PLUGIN_NAME,
  description: 'A partitioned manycore with latency bounds that hold under faults',
  options: OPTIONS,
  settings: { scenario: scenarioSchema, instance: instanceSchema, domain: domainSchema },
  guest: {
    monitor: (context) => half(context, 'monitor'),
    kernel: (context, instance) =>
      isNode(context, instance) ? [half(context, 'kernel'), 'guest/kernel/progress.ts'] : [],
  },
  pristine: (context, instance) => !context.servicesOnly && isNode(context, instance),
  domains: standIns,
  check(context) {
    const plan = planOf(context);
    if (plan) admit(plan);
  },
  constants: () => UNCOMPILED_OPTIONS,
  manifest,
  devices,
  steps: STEP_NAMES,
  measurements: FIGURE_NAMES,
  metrics: (run, context) => ({ ...measure(run, context) }),
  judges: { frames: FRAMES_JUDGE },
  scenarios: { large: largeScenario },
  experiments: EXPERIMENTS,
  commands: [ANALYSE_COMMAND],
});
