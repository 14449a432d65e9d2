import { definePlugin } from '@faultline/platform/system';
import { checkScenario } from './check.js';
import { guestConstants } from './constants.js';
import { DEADLINE_JUDGE } from './deadlines.js';
import { EXPERIMENTS } from './experiments/index.js';
import { manifestWords } from './manifest.js';
import { memoryRequests } from './memory.js';
import { FIGURE_NAMES, measure, STEP_NAMES } from './metrics.js';
import { OPTIONS, PLUGIN_NAME } from './options.js';
import { domainSchema, scenarioSchema } from './settings.js';
import { threadDomains } from './threads.js';
import { trafficPeer } from './traffic-peer.js';

export { isAdmissible } from './admission.js';
export { metricsOf, type MigrationMetrics, type QuestVMetrics, type SandboxMetrics } from './metrics.js';
export type { DomainSettings, ScenarioSettings, VcpuSettings } from './settings.js';
export type { TrafficState } from './traffic-peer.js';

export default definePlugin({
  name: PLUGIN_NAME,
  description: 'Sandboxed kernels that keep their deadlines while one of them fails and recovers',
  options: OPTIONS,
  settings: { scenario: scenarioSchema, domain: domainSchema },
  guest: { monitor: 'guest/monitor/index.ts', kernel: 'guest/kernel/index.ts' },
  domains: threadDomains,
  check: checkScenario,
  constants: guestConstants,
  memory: memoryRequests,
  manifest: manifestWords,
  steps: STEP_NAMES,
  measurements: FIGURE_NAMES,
  metrics: (run, context) => ({ ...measure(run, context) }),
  judges: { deadlines: DEADLINE_JUDGE },
  peers: { traffic: trafficPeer },
  experiments: EXPERIMENTS,
});
