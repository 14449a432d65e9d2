import { existsSync, renameSync, rmSync } from 'node:fs';
import { InputError } from '@faultline/platform/support';
import { batchCount } from '../campaign/batch.js';
import { batchesOf, formatShard, type Shard } from '../campaign/options.js';
import { checkOutputs } from '../export/output-file.js';
import { describeDifference } from './differences.js';
import { openDatabase } from './open.js';
import { Store, type Study } from './store.js';
import type { CampaignRecord } from './stored-campaign.js';

const MOST_NAMED = 40;
/** SQLite would apply such a log to whatever database comes to have its name. */
const LOG_SUFFIXES = ['-wal', '-journal'];

interface Part extends Study {
  readonly path: string;
  readonly records: readonly CampaignRecord[];
  readonly finished: boolean;
}

function inspect(path: string): Part {
  const store = Store.read(path);
  try {
    const study = store.study();
    const campaigns = store.campaigns();
    const finished = campaigns.every((campaign) => {
      const stored = campaign.finishedBatches();
      return [...batchesOf(study.shard, batchCount(campaign.record))].every((index) => stored.has(index));
    });
    return { ...study, path, records: campaigns.map(({ record }) => record), finished };
  } finally {
    store.close();
  }
}

function checkSameStudy(first: Part, other: Part): void {
  const refuse = (reason: string): InputError =>
    new InputError(`${first.path} and ${other.path} are from different campaigns (${reason})`);
  const labels = ({ command, records }: Part): string =>
    `${command} of ${records.map(({ label }) => label).join(' and ')}`;
  if (first.command !== other.command || first.records.length !== other.records.length)
    throw refuse(`${labels(first)}, and ${labels(other)}`);
  const index = first.records.findIndex(({ key }, position) => key !== other.records[position].key);
  if (index >= 0)
    throw refuse(describeDifference(first.records[index], other.records[index], ['in the first', 'in the second']));
  if (first.shard.count !== other.shard.count)
    throw new InputError(
      `${first.path} is shard ${formatShard(first.shard)} and ${other.path} is ${formatShard(other.shard)}, so they divide the campaign differently`,
    );
}

function listed(names: readonly string[]): string {
  return (
    names.slice(0, MOST_NAMED).join(', ') + (names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : '')
  );
}

function checkParts(parts: readonly Part[], partial: boolean): void {
  const byIndex = new Map<number, Part>();
  for (const part of parts) {
    checkSameStudy(parts[0], part);
    const twin = byIndex.get(part.shard.index);
    if (twin) throw new InputError(`${twin.path} and ${part.path} are both shard ${formatShard(part.shard)}`);
    byIndex.set(part.shard.index, part);
  }
  const { count } = parts[0].shard;
  const all = Array.from({ length: count }, (_, index): Shard => ({ index: index + 1, count }));
  const missing = all.filter(({ index }) => !byIndex.has(index)).map(formatShard);
  const unfinished = parts
    .filter(({ finished }) => !finished)
    .map(({ shard, path }) => `${formatShard(shard)} (${path})`);
  const gaps = Object.entries({ missing, unfinished }).filter(([, names]) => names.length > 0);
  if (gaps.length === 0 || partial) return;
  const problems = gaps.map(([kind, names]) => `${kind} shard${names.length > 1 ? 's' : ''} ${listed(names)}`);
  throw new InputError(`${problems.join('; ')}; run the rest, or merge with --partial`);
}

/** Ids are the same in every shard, and shards share no batch, so rows are copied as they are. */
function copy(paths: readonly string[], out: string): void {
  const sql = openDatabase(out, { create: true });
  try {
    for (const [position, path] of paths.entries()) {
      sql.attach(path, 'part');
      sql.transaction(() => {
        sql.exec(
          position === 0
            ? `INSERT INTO study SELECT command, 1, 1, created FROM part.study;
               INSERT INTO images SELECT * FROM part.images;
               INSERT INTO campaigns SELECT * FROM part.campaigns`
            : 'UPDATE campaigns AS c SET seconds = seconds + (SELECT seconds FROM part.campaigns p WHERE p.id = c.id)',
        );
        for (const table of ['batches', 'verdicts', 'injections'])
          sql.exec(`INSERT INTO ${table} SELECT * FROM part.${table}`);
      });
      sql.exec('DETACH part');
    }
  } finally {
    sql.close();
  }
}

/** Writes a new database that holds what a run without shards would have stored. */
export function mergeShards(out: string, paths: readonly string[], partial: boolean): void {
  if (paths.length === 0) throw new InputError('there are no databases to merge');
  if (existsSync(out))
    throw new InputError(`${out} already exists; merge takes the new file first, and never overwrites`);
  const log = LOG_SUFFIXES.map((suffix) => out + suffix).find(existsSync);
  if (log) throw new InputError(`${log} is left from an earlier ${out}; remove it, or merge into another file`);
  checkOutputs([out], paths);
  checkParts(paths.map(inspect), partial);
  const unfinished = `${out}.${process.pid}.partial`;
  try {
    copy(paths, unfinished);
    renameSync(unfinished, out);
  } finally {
    rmSync(unfinished, { force: true });
  }
}
