// What `campaign` and `compare` share: check everything, then run the campaigns one after another.
import { readFaultList, type CampaignSettings, type Experiment } from '@faultline/platform/faults';
import { InputError } from '@faultline/platform/support';
import type { Overrides, System, Target } from '@faultline/platform/system';
import { Conductor } from '../campaign/conductor.js';
import { formatShard, parseShard, WHOLE, type ExecutionOptions } from '../campaign/options.js';
import { prepareCampaign, type PreparedCampaign } from '../campaign/prepared.js';
import { checkOutputs, writeOutput } from '../export/output-file.js';
import { withRunnerFolder } from '../installation.js';
import type { Store } from '../store/store.js';
import { replayCommand, runCommand } from '../text/commands.js';
import { plural } from '../text/format.js';
import { targetFiles } from './paths.js';
import { requirementsOf, type CampaignResult, type RequirementOptions, type StudyResult } from './results.js';

export interface StudyOptions
  extends
    Omit<Overrides, 'with'>,
    Omit<CampaignSettings, 'faultList' | 'seed' | 'limitCycles'>,
    ExecutionOptions,
    RequirementOptions {
  /** A file with one run a line, or the runs themselves. */
  readonly faultList?: string | CampaignSettings['faultList'];
  /** Such as `2/8`. */
  readonly shard?: string;
  /** The file for an HTML report. */
  readonly html?: string;
  /** Gets every row in order of id, with the index of its campaign. */
  readonly onExperiment?: (experiment: Experiment, campaign: number) => void;
}

export interface Subject {
  readonly label: string;
  readonly system: System;
  /** What it was built with. */
  readonly overrides: Overrides;
}

export function checkFiles(targets: readonly Target[], options: StudyOptions): void {
  const { db, html, faultList } = options;
  checkOutputs([db, html], [...targetFiles(options, targets), typeof faultList === 'string' ? faultList : undefined]);
}

/** In a comparison, an option of a plugin that only some of the campaigns have is no mistake. */
function warningsOf(subjects: readonly Subject[]): string[] {
  const images = subjects.map(({ system }) => system.image);
  const used = images.flatMap(({ plugins }) => plugins.map(({ name }) => name));
  const isExpected = (warning: string): boolean =>
    used.some((name) => warning.startsWith(`${name}.`)) && !images.every(({ warnings }) => warnings.includes(warning));
  return [...new Set(images.flatMap(({ warnings }) => warnings))].filter((warning) => !isExpected(warning));
}

function prepare({ label, system }: Subject, options: StudyOptions): PreparedCampaign {
  const { faults, where, window, samples, margin, exhaustive, prune } = options;
  const faultList =
    typeof options.faultList === 'string' ? readFaultList(options.faultList, system) : options.faultList;
  return prepareCampaign(
    label,
    system,
    { faults, faultList, where, window, samples, margin, exhaustive, prune },
    options.engine,
  );
}

export async function performStudy<Result extends StudyResult>(
  command: 'campaign' | 'compare',
  subjects: readonly Subject[],
  options: StudyOptions,
  conclude: (results: CampaignResult[]) => Result,
): Promise<Result> {
  const { db, html, onNote, onExperiment } = options;
  const shard = options.shard === undefined ? WHOLE : parseShard(options.shard);
  if (shard.count > 1 && requirementsOf(options).length > 0)
    throw new InputError('a shard is not the whole campaign, so give --require to merge');
  warningsOf(subjects).forEach((warning) => onNote?.(warning));
  if (shard.count > 1 && db === undefined) onNote?.('without --db, this shard leaves nothing to merge');
  const conductor = await Conductor.open(withRunnerFolder(options));
  let store: Store | undefined;
  try {
    const campaigns = subjects.map((subject) => prepare(subject, options));
    if (db !== undefined) store = (await import('../store/store.js')).Store.write(db, { command, shard }, campaigns);
    const page = html === undefined ? undefined : await import('../html/index.js');
    const digests = subjects.map(({ system, overrides }, index) => {
      const replay = db === undefined ? runCommand(system.image.name, overrides) : replayCommand(db);
      return page && new page.Digest(campaigns[index].plan.info, replay, campaigns.length);
    });

    const results: CampaignResult[] = [];
    let idOffset = 0;
    for (const [index, campaign] of campaigns.entries()) {
      let missed = 0;
      const summary = await conductor.perform(campaign, {
        stored: store?.campaigns()[index],
        shard,
        idOffset,
        onExperiment(experiment) {
          if (!experiment.site) missed++;
          digests[index]?.add(experiment);
          onExperiment?.(experiment, index);
        },
      });
      const { label, system, plan } = campaign;
      if (missed > 0)
        onNote?.(`${label}: in ${plural(missed, 'run')} the fault's moment never came; these count as masked`);
      results.push({
        target: system.image.name,
        label,
        ...(shard.count > 1 && { shard: formatShard(shard) }),
        ...summary,
      });
      idOffset += plan.info.size;
    }
    const result = conclude(results);
    if (page && html !== undefined)
      writeOutput(html, [
        page.studyPage(
          result,
          digests.filter((digest) => digest !== undefined),
        ),
      ]);
    return result;
  } finally {
    store?.close();
    await conductor.close();
  }
}
