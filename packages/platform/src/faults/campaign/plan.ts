import { InputError } from '../../support/index.js';
import type { Bench } from '../experiment/bench.js';
import { isPrunable } from '../pruning/accesses.js';
import { findClasses, rowCount, type Classes } from '../pruning/classes.js';
import { findLiveness, type Liveness } from '../pruning/samples.js';
import { memoryBytesOf } from '../space/addresses.js';
import { mapFaultSpace, pointCount, runCount, type FaultSpace } from '../space/fault-space.js';
import { parseWindow } from '../space/where.js';
import { formatFaults } from '../spec/format.js';
import { parseFaults, within } from '../spec/parse.js';
import type { CampaignInfo } from './results.js';
import { MAX_EXPERIMENTS, type CheckedSettings } from './settings.js';

/** A batch is about this much work, which is a fraction of a second. */
const BATCH_INSTRUCTIONS = 200_000_000;
const MAX_BATCH_SIZE = 500;
/** Even a small campaign has enough batches to share out. */
const LEAST_BATCHES = 32;
/** Watching a run for pruning takes as long as some dozens of experiments. */
const LEAST_PRUNED_SAMPLES = 32;

/** How an id becomes a fault. */
export type Source =
  | { readonly kind: 'list'; readonly runs: readonly string[] }
  | { readonly kind: 'samples'; readonly spaces: readonly FaultSpace[]; readonly live: Liveness | undefined }
  | { readonly kind: 'points'; readonly space: FaultSpace }
  | { readonly kind: 'classes'; readonly space: FaultSpace; readonly classes: Classes };

/** Survives `structuredClone` and `v8.serialize`. Its size hardly grows with the number of samples. */
export interface CampaignPlan {
  readonly info: CampaignInfo;
  readonly batchSize: number;
  readonly batchCount: number;
  /** For `Injector.runBatch` of the same release alone. */
  readonly source: Source;
}

type Layout = Pick<CampaignInfo, 'method' | 'models' | 'size'> & { readonly source: Source };

function layOutList(bench: Bench, list: NonNullable<CheckedSettings['faultList']>): Layout {
  const runs = list.map((faults, index) =>
    within(
      () => `run ${index + 1} of the fault list`,
      () => formatFaults(bench.arm(parseFaults(faults)).map(({ fault }) => fault)),
    ),
  );
  const size = runs.length;
  return {
    method: 'list',
    models: [{ name: 'list', share: 1, faultSpace: size }],
    size,
    source: { kind: 'list', runs },
  };
}

function layOutSpaces(bench: Bench, settings: CheckedSettings, window: CampaignInfo['window']): Layout {
  const { prune, samples } = settings;
  const spaces = settings.models.map((model) => mapFaultSpace(bench, model, settings.where, window));
  const models = spaces.map((space) => ({
    name: space.model.name,
    share: space.model.share,
    faultSpace: runCount(space),
  }));
  if (!settings.exhaustive) {
    const isWorthIt = prune && samples >= LEAST_PRUNED_SAMPLES && spaces.some(isPrunable);
    const live = isWorthIt ? findLiveness(bench, spaces, settings, window.from) : undefined;
    return { method: 'sampled', models, size: samples, source: { kind: 'samples', spaces, live } };
  }
  const [space] = spaces;
  const points = pointCount(space);
  const canPrune = prune && isPrunable(space) && Number.isSafeInteger(points);
  const classes = canPrune ? findClasses(bench, space, points, window.from) : undefined;
  const size = classes ? rowCount(space, classes) : points;
  if (size > MAX_EXPERIMENTS) {
    throw new InputError(
      `an exhaustive campaign needs ${size} experiments, beyond the limit of ${MAX_EXPERIMENTS}; narrow the place or the window, or sample it`,
    );
  }
  const source: Source = classes ? { kind: 'classes', space, classes } : { kind: 'points', space };
  return { method: 'exhaustive', models, size, source };
}

export function planCampaign(bench: Bench, settings: CheckedSettings): CampaignPlan {
  const { system, golden } = bench;
  if (bench.flaw) throw new InputError(bench.flaw);
  const { startCycle, endCycle } = system.faultWindow(golden.observation, golden.cycles);
  const window = parseWindow(settings.window, { from: startCycle, to: endCycle }, golden.cycles);
  const { source, ...layout } = settings.faultList
    ? layOutList(bench, settings.faultList)
    : layOutSpaces(bench, settings, window);
  const info: CampaignInfo = {
    plugins: system.image.plugins.filter((plugin) => !plugin.servicesOnly).map((plugin) => plugin.name),
    ...layout,
    where: settings.where.text,
    window,
    seed: settings.seed,
    prune: settings.prune,
    limitCycles: bench.limitCycles,
    golden: { cycles: golden.cycles, instructions: golden.instructions, memoryBytes: memoryBytesOf(bench) },
  };
  const batchSize = Math.ceil(
    Math.min(BATCH_INSTRUCTIONS / golden.instructions, info.size / LEAST_BATCHES, MAX_BATCH_SIZE),
  );
  return { info, batchSize, batchCount: Math.ceil(info.size / batchSize), source };
}
