import { definePlugin } from '@faultline/platform/system';
import { EXPERIMENTS } from './experiments/index.js';
import { constants, kernelModules, manifest, policyDomains } from './image.js';
import { FIGURE_NAMES, measure, STEP_NAMES } from './metrics.js';
import { componentSchema, OPTIONS } from './options.js';
import { webPeer } from './web/peer.js';
import { webScenario } from './web/scenario.js';

export { faultExposure, type MpdMetrics, type PolicyWindow, policyWindows } from './metrics.js';
export type { ComponentSettings } from './options.js';
export type { WebState } from './web/peer.js';
export { WEB_COMPONENTS, webScenario } from './web/scenario.js';

export default definePlugin({
  name: 'mpd',
  description: 'Mutable protection domains: components merge and split as the load changes, and restart when they fail',
  options: OPTIONS,
  settings: { domain: componentSchema },
  guest: { kernel: kernelModules },
  domains: policyDomains,
  constants,
  manifest,
  steps: STEP_NAMES,
  measurements: FIGURE_NAMES,
  metrics: measure,
  peers: { web: webPeer },
  scenarios: { web: () => webScenario() },
  experiments: EXPERIMENTS,
});
