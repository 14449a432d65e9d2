import { createLaboratory, type CampaignLaboratory } from '@faultline/platform/faults';
import type { Environment } from '@faultline/platform/system';
import { Conductor } from '../campaign/conductor.js';
import { WHOLE, type ExecutionOptions } from '../campaign/options.js';
import { labelOf, prepareCampaign } from '../campaign/prepared.js';
import { withRunnerFolder } from '../installation.js';
import type { Store } from '../store/store.js';

export interface LaboratoryOptions extends Environment, ExecutionOptions {
  /** A small sample will do. */
  readonly quick?: boolean;
}

/** Lends a plugin a laboratory whose campaigns use our workers and database. `command` names the study in the latter. */
export async function withLaboratory<T>(
  command: string,
  options: LaboratoryOptions,
  work: (laboratory: CampaignLaboratory) => Promise<T>,
): Promise<T> {
  const environment = withRunnerFolder(options);
  const { cwd, searchFrom, plugins, quick, db } = environment;
  const conductor = await Conductor.open(environment);
  let store: Store | undefined;
  try {
    if (db !== undefined) store = (await import('../store/store.js')).Store.write(db, { command, shard: WHOLE });
    // One campaign keeps every worker busy, so those that a plugin starts together take turns.
    let latest: Promise<unknown> = Promise.resolve();
    return await work({
      ...createLaboratory({ cwd, searchFrom, plugins, quick }),
      progress: (message) => options.onNote?.(message),
      campaign(system, settings = {}) {
        const summary = latest.then(() => {
          const label = `${system.image.name} with ${labelOf(system)}`;
          const campaign = prepareCampaign(label, system, settings, settings.engine ?? options.engine);
          return conductor.perform(campaign, { stored: store?.include(campaign), onExperiment: settings.onExperiment });
        });
        latest = summary.catch(() => undefined);
        return summary;
      },
    });
  } finally {
    store?.close();
    await conductor.close();
  }
}
