// Campaigns in the calling thread. The runner does the same over workers and a database.

import type { Engine } from '../../machine/index.js';
import { buildSystem, type Environment, type Laboratory, type System } from '../../system/index.js';
import { compareSummaries } from '../statistics/compare.js';
import { Tally } from '../statistics/tally.js';
import { Injector } from './injector.js';
import type { CampaignSummary, Comparison, Experiment } from './results.js';
import type { CampaignSettings } from './settings.js';

export interface CampaignOptions extends CampaignSettings {
  readonly engine?: Engine;
  /** Gets each row, in order of id. */
  readonly onExperiment?: (experiment: Experiment) => void;
}

export function runCampaign(system: System, options: CampaignOptions = {}): CampaignSummary {
  const start = performance.now();
  const injector = new Injector(system, { engine: options.engine });
  const plan = injector.plan(options);
  const tally = new Tally(plan.info);
  for (let batch = 0; batch < plan.batchCount; batch++) {
    for (const experiment of injector.runBatch(plan, batch)) {
      tally.add(experiment);
      options.onExperiment?.(experiment);
    }
  }
  return tally.summary((performance.now() - start) / 1000);
}

/** The same campaign on each system, set against the first. */
export function runComparison(systems: readonly System[], options: CampaignOptions = {}): Comparison {
  return compareSummaries(systems.map((system) => runCampaign(system, options)));
}

/** What a plugin's experiments and commands are given. The runner's spreads `campaign` over its workers. */
export interface CampaignLaboratory extends Laboratory {
  campaign(system: System, options?: CampaignOptions): Promise<CampaignSummary>;
}

/** One that works in this thread, for tests and for use without the runner. */
export function createLaboratory(options: Environment & { readonly quick?: boolean } = {}): CampaignLaboratory {
  const { quick = false, ...environment } = options;
  return {
    quick,
    build: (target, overrides) => buildSystem(target, { ...environment, ...overrides }),
    progress: () => undefined,
    campaign: async (system, settings) => runCampaign(system, settings),
  };
}
