import { Tally } from '@faultline/platform/faults';
import { formatShard } from '../campaign/options.js';
import { checkOutputs, writeOutput } from '../export/output-file.js';
import { csvChunks, jsonlChunks } from '../export/rows.js';
import { Store } from '../store/store.js';
import { replayCommand } from '../text/commands.js';
import { compared, judged, requirementsOf } from './results.js';
import type { CampaignResult, RequirementOptions, StudyResult } from './results.js';

export interface ReportOptions extends RequirementOptions {
  /** Files to write. */
  readonly html?: string;
  readonly csv?: string;
  readonly jsonl?: string;
}

/** `faultline report`. It gives what the command that filled the database gave, and needs none of its plugins. */
export async function report(db: string, options: ReportOptions = {}): Promise<StudyResult> {
  const { html, csv, jsonl } = options;
  const requirements = requirementsOf(options);
  checkOutputs([html, csv, jsonl], [db]);
  const page = html === undefined ? undefined : await import('../html/index.js');
  const store = Store.read(db);
  try {
    // One snapshot, so that the summary and the files agree while a campaign is still writing.
    store.sql.exec('BEGIN');
    const { command, shard } = store.study();
    const campaigns = store.campaigns();
    const digests = page
      ? campaigns.map(({ record }) => new page.Digest(record.info, replayCommand(db), campaigns.length))
      : [];
    const results = campaigns.map((campaign, index): CampaignResult => {
      const { target, label, info } = campaign.record;
      const tally = new Tally(info);
      for (const experiments of campaign.batches()) {
        for (const experiment of experiments) {
          tally.add(experiment);
          digests.at(index)?.add(experiment);
        }
      }
      return {
        target,
        label,
        ...(shard.count > 1 && { shard: formatShard(shard) }),
        ...tally.summary(campaign.seconds),
      };
    });
    let result: StudyResult;
    if (command === 'campaign') result = judged(results[0], requirements);
    else if (command === 'compare') result = compared(results, requirements);
    else result = { command, campaigns: results.map((each) => judged(each, requirements)) };

    if (csv !== undefined) writeOutput(csv, csvChunks(campaigns));
    if (jsonl !== undefined) writeOutput(jsonl, jsonlChunks(campaigns));
    if (page && html !== undefined) writeOutput(html, [page.studyPage(result, digests)]);
    return result;
  } finally {
    store.close();
  }
}
