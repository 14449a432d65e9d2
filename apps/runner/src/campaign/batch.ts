import type { Experiment, Verdict } from '@faultline/platform/faults';

/** An experiment that refers to its verdict, by the id of the batch's first experiment that had the same one. */
export type Row = Omit<Experiment, keyof Verdict> & { readonly verdict: number };

/**
 * A batch as it is sent and stored. Most of its runs end exactly alike, and a verdict holds a whole console and every
 * event, so each distinct verdict is there once. It is JSON.
 */
export interface Batch {
  readonly index: number;
  readonly rows: readonly Row[];
  readonly verdicts: readonly (readonly [id: number, verdict: Verdict])[];
}

/** How a campaign's rows are cut into batches. */
export interface Batching {
  readonly size: number;
  readonly batchSize: number;
}

export function batchCount({ size, batchSize }: Batching): number {
  return Math.ceil(size / batchSize);
}

export function rowsInBatch({ size, batchSize }: Batching, index: number): number {
  return Math.min(batchSize, size - index * batchSize);
}

function verdictOf(experiment: Experiment): Verdict {
  const { outcome, survived, detected, reason, exitCode, console, cycles, lost, events, metrics } = experiment;
  return { outcome, survived, detected, reason, exitCode, console, cycles, lost, events, metrics };
}

/** Pruned rows share the golden run's very objects, which saves comparing their content. */
function isIdentical(a: Verdict, b: Verdict): boolean {
  return (Object.keys(a) as (keyof Verdict)[]).every((key) => a[key] === b[key]);
}

export function packBatch(index: number, experiments: readonly Experiment[]): Batch {
  const verdicts = new Map<string, readonly [number, Verdict]>();
  let latest: readonly [number, Verdict] | undefined;
  const rows = experiments.map((experiment): Row => {
    const { id, fault, model, weight, executed, site } = experiment;
    if (!latest || !isIdentical(latest[1], experiment)) {
      const verdict = verdictOf(experiment);
      const key = JSON.stringify(verdict);
      latest = verdicts.get(key) ?? [id, verdict];
      verdicts.set(key, latest);
    }
    return { id, fault, model, weight, executed, site, verdict: latest[0] };
  });
  return { index, rows, verdicts: [...verdicts.values()] };
}

/** `idOffset` numbers the experiments of several campaigns consecutively. */
export function unpackBatch(batch: Batch, idOffset: number): Experiment[] {
  const verdicts = new Map(batch.verdicts);
  return batch.rows.map(({ id, fault, model, weight, executed, site, verdict: key }): Experiment => {
    const verdict = verdicts.get(key);
    if (!verdict) throw new Error(`experiment ${id} refers to verdict ${key}, which its batch lacks`);
    const { outcome, survived, detected, reason, exitCode, console, cycles, lost, events, metrics } = verdict;
    // Spelled out: this runs for every row, and spreading is several times slower.
    return {
      id: id + idOffset,
      fault,
      weight,
      outcome,
      exitCode,
      console,
      survived,
      detected,
      reason,
      cycles,
      lost,
      events,
      metrics,
      model,
      executed,
      site,
    };
  });
}
