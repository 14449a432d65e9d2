import type { CampaignInfo, CampaignSettings, Experiment, Outcome, Site, Verdict } from '@faultline/platform/faults';
import { InputError } from '@faultline/platform/support';
import { rowsInBatch, unpackBatch, type Batch, type Batching, type Row } from '../campaign/batch.js';
import type { Sqlite } from './sqlite.js';

/** A row of the table `campaigns`, without its settings, which may hold a long fault list. */
export interface CampaignRecord extends Batching {
  readonly id: number;
  readonly key: string;
  readonly target: string;
  readonly label: string;
  readonly imageHash: string;
  /** By package name. */
  readonly versions: Readonly<Record<string, string>>;
  readonly info: CampaignInfo;
  readonly firstId: number;
}

type Text = string | null;
type InjectionColumns = [
  number,
  string,
  number,
  number,
  number,
  number,
  number | null,
  number,
  number,
  Text,
  number | null,
  Text,
  Text,
  Text,
];
type VerdictColumns = [
  number,
  Outcome,
  number,
  number,
  Text,
  number | null,
  string,
  number,
  Verdict['lost'],
  Verdict['events'],
  Verdict['metrics'],
];

// One JSON value for a whole batch is quicker than fetching rows, and keeps a NUL in a guest's text.
const SELECT_INJECTIONS = `SELECT json_group_array(json_array(
  id, fault, model, weight, executed, verdict, cycle, hart, pc, register, address, function, data, line
)) FROM injections WHERE id BETWEEN ? AND ?`;
const SELECT_VERDICTS = `SELECT json_group_array(json_array(
  id, outcome, survived, detected, reason, exit_code, console, cycles, json(lost), json(events), json(metrics)
)) FROM verdicts WHERE id BETWEEN ? AND ?`;

function rowOf(columns: InjectionColumns, idOffset: number): Row {
  const [id, fault, model, weight, executed, verdict, cycle, hart, pc, register, address, name, data, line] = columns;
  const site: Site | null =
    cycle === null
      ? null
      : {
          cycle,
          hart,
          pc,
          register: register ?? undefined,
          address: address ?? undefined,
          function: name ?? undefined,
          data: data ?? undefined,
          line: line ?? undefined,
        };
  return { id: id - idOffset, fault, model, weight, executed: executed === 1, site, verdict: verdict - idOffset };
}

function verdictOf(columns: VerdictColumns): Verdict {
  const [, outcome, survived, detected, reason, exitCode, console, cycles, lost, events, metrics] = columns;
  return {
    outcome,
    survived: survived === 1,
    detected: detected === 1,
    reason: reason ?? undefined,
    exitCode,
    console,
    cycles,
    lost,
    events,
    metrics,
  };
}

/** One campaign of a database. A batch is there whole or not at all. */
export class StoredCampaign {
  /** Ids count from 1 in each batch's campaign, and on through all campaigns in the database. */
  readonly idOffset: number;

  constructor(
    private readonly sql: Sqlite,
    readonly record: CampaignRecord,
  ) {
    this.idOffset = record.firstId - 1;
  }

  get seconds(): number {
    return Number(
      (this.sql.value<number>('SELECT seconds FROM campaigns WHERE id = ?', this.record.id) ?? 0).toFixed(3),
    );
  }

  settings(): CampaignSettings {
    return this.sql.json('SELECT settings FROM campaigns WHERE id = ?', this.record.id);
  }

  /** As `packImage` made it. */
  packedImage(): Uint8Array {
    const packed = this.sql.value<Buffer>('SELECT packed FROM images WHERE hash = ?', this.record.imageHash);
    if (!packed) throw new InputError(`the database ${this.sql.path} is damaged: its image is missing`);
    return new Uint8Array(packed);
  }

  /** In ascending order. */
  finishedBatches(): Set<number> {
    const indices = this.sql.json<number[]>(
      'SELECT json_group_array(batch) FROM batches WHERE campaign = ?',
      this.record.id,
    );
    return new Set(indices.sort((a, b) => a - b));
  }

  /** Does nothing if another process has stored the same batch meanwhile. */
  save({ index, rows, verdicts }: Batch, seconds: number): void {
    const { sql, idOffset, record } = this;
    sql.transaction(() => {
      if (sql.run('INSERT OR IGNORE INTO batches VALUES (?, ?)', record.id, index) === 0) return;
      sql.run('UPDATE campaigns SET seconds = seconds + ? WHERE id = ?', seconds, record.id);
      for (const [id, verdict] of verdicts) {
        const {
          outcome,
          survived,
          detected,
          reason = null,
          exitCode,
          console,
          cycles,
          lost,
          events,
          metrics,
        } = verdict;
        const values = [id + idOffset, outcome, Number(survived), Number(detected), reason, exitCode, console, cycles];
        const documents = [lost, events, metrics].map((value) => JSON.stringify(value));
        sql.run('INSERT INTO verdicts VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)', ...values, ...documents);
      }
      for (const { id, fault, model, weight, executed, verdict, site } of rows) {
        const values = [id + idOffset, record.id, fault, model, weight, Number(executed), verdict + idOffset];
        const place = [
          site?.cycle,
          site?.hart,
          site?.pc,
          site?.register,
          site?.address,
          site?.function,
          site?.data,
          site?.line,
        ];
        sql.run(
          'INSERT INTO injections VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)',
          ...values,
          ...place.map((value) => value ?? null),
        );
      }
    });
  }

  batch(index: number): Batch {
    const { sql, idOffset, record } = this;
    const first = record.firstId + index * record.batchSize;
    const count = rowsInBatch(record, index);
    const rows = sql
      .json<InjectionColumns[]>(SELECT_INJECTIONS, first, first + count - 1)
      .map((row) => rowOf(row, idOffset));
    const verdicts = new Map(
      sql
        .json<VerdictColumns[]>(SELECT_VERDICTS, first, first + count - 1)
        .map((row) => [row[0] - idOffset, verdictOf(row)]),
    );
    if (rows.length !== count || rows.some((row) => !verdicts.has(row.verdict))) {
      throw new InputError(
        `the database ${sql.path} is damaged: some of experiments ${first} to ${first + count - 1} were deleted`,
      );
    }
    return { index, rows, verdicts: [...verdicts] };
  }

  /** All that are stored, in order of id, a batch at a time. */
  *batches(): Generator<Experiment[], void> {
    for (const index of this.finishedBatches()) yield unpackBatch(this.batch(index), this.idOffset);
  }

  experiment(id: number): Experiment | undefined {
    const index = Math.floor((id - this.record.firstId) / this.record.batchSize);
    if (!this.finishedBatches().has(index)) return undefined;
    return unpackBatch(this.batch(index), this.idOffset).find((experiment) => experiment.id === id);
  }
}
