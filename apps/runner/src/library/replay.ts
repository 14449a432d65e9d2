import { debugRun, replay as tellStory, type Experiment, type Story } from '@faultline/platform/faults';
import { InputError } from '@faultline/platform/support';
import { openSystem, unpackImage, type Environment, type SystemImage } from '@faultline/platform/system';
import { checkOutputs } from '../export/output-file.js';
import { withRunnerFolder } from '../installation.js';
import { Store } from '../store/store.js';
import { debugSettings, inspected, type InspectionOptions } from './inspection.js';
import { pathFrom, withFilesResolved } from './paths.js';

export interface ReplayOptions extends Environment, InspectionOptions {
  /** Gets the story before the wait for gdb. */
  readonly onStory?: (result: ReplayResult) => void;
}

export interface ReplayResult extends Story {
  readonly id: number;
  readonly fault: string;
  readonly target: string;
  readonly label: string;
  /** Whether this run ended as the stored one did. */
  readonly reproduced: boolean;
}

interface Found {
  readonly experiment: Experiment;
  readonly image: SystemImage;
  readonly label: string;
  readonly limitCycles: number;
}

function find(db: string, id: number): Found {
  const store = Store.read(db);
  try {
    const campaigns = store.campaigns();
    const campaign = campaigns.find(({ record }) => id >= record.firstId && id < record.firstId + record.size);
    const last = campaigns.reduce((total, { record }) => total + record.size, 0);
    if (!campaign || !Number.isInteger(id))
      throw new InputError(`${db} has no experiment ${id}; its ids run from 1 to ${last}`);
    const experiment = campaign.experiment(id);
    if (!experiment)
      throw new InputError(`experiment ${id} is not in ${db}: the campaign is unfinished, or another shard has it`);
    const { label, info } = campaign.record;
    return { experiment, image: unpackImage(campaign.packedImage()), label, limitCycles: info.limitCycles };
  } finally {
    store.close();
  }
}

/** `faultline replay`. The image comes from the database, so the target's files may have changed or gone. */
export async function replay(db: string, id: number, given: ReplayOptions = {}): Promise<ReplayResult> {
  const options = withFilesResolved(given);
  const { engine, gdb } = options;
  const path = pathFrom(options, db);
  checkOutputs([options.trace], [path]);
  const { experiment, image, label, limitCycles } = find(path, id);
  const { fault } = experiment;
  const system = await openSystem(image, { ...withRunnerFolder(options), anyVersion: true });
  const story = inspected(system, options, (onStart) => tellStory(system, fault, { engine, limitCycles, onStart }));
  // Of a flooded console, only the beginning was stored.
  const reproduced =
    story.outcome === experiment.outcome &&
    story.exitCode === experiment.exitCode &&
    story.console.startsWith(experiment.console.slice(0, -1));
  if (!reproduced)
    options.onNote?.(
      `this run differs from the stored one, which was ${experiment.outcome}; has the platform or a plugin changed since?`,
    );
  const result = { id, fault, target: image.name, label, reproduced, ...story };
  options.onStory?.(result);
  if (gdb !== undefined)
    await debugRun(system, fault, { ...debugSettings(gdb, options), limitCycles, stopAt: 'fault' });
  return result;
}
