import { InputError } from '../../support/index.js';
import type { System } from '../../system/index.js';
import { parseModels, type Model } from '../space/models.js';
import { parseWhere, type Selection } from '../space/where.js';
import type { Faults } from '../spec/fault.js';
import { samplesForMargin } from '../statistics/intervals.js';

/** Gives ±3%. */
export const DEFAULT_SAMPLES = 1068;
export const MAX_EXPERIMENTS = 200_000_000;

/** Which faults a campaign injects. It is JSON, and with the image it decides every result. */
export interface CampaignSettings {
  /** A model (`reg` by default), with parameters (`burst:width=4`), or a mix in proportions (`reg=70,mem=20,core=10`). */
  readonly faults?: string;
  /** Exactly these runs instead of a model; see `readFaultList`. */
  readonly faultList?: readonly Faults[];
  /** `all` (default), `kernel`, `monitor`, `user`, `idle`, `system`, or an instance, domain or symbol. */
  readonly where?: string;
  /** `FROM..TO` in cycles, either of which may be left out, or `all`. By default, from the workload to the probe. */
  readonly window?: string;
  /** Default 1,068. */
  readonly samples?: number;
  /** Half the width of the widest 95% interval, as `0.01` or `1%`. It chooses `samples`. */
  readonly margin?: number | string;
  readonly exhaustive?: boolean;
  /** Default true. It changes how many experiments are executed, and no result. */
  readonly prune?: boolean;
  /** Chooses the sample. By default the machine's seed. */
  readonly seed?: number;
  /** A run that has not ended by this cycle is a hang. By default the scenario's, or else set by the golden run. */
  readonly limitCycles?: number;
}

export interface CheckedSettings extends Pick<CampaignSettings, 'faultList' | 'window' | 'limitCycles'> {
  readonly models: readonly Model[];
  readonly where: Selection;
  readonly samples: number;
  readonly exhaustive: boolean;
  readonly prune: boolean;
  readonly seed: number;
}

const FLAGS = {
  faultList: '--fault-list',
  samples: '--samples',
  margin: '--margin',
  exhaustive: '--exhaustive',
  faults: '--faults',
  where: '--where',
  window: '--window',
} as const;

function refuseTogether(settings: CampaignSettings, keys: readonly (keyof typeof FLAGS)[]): void {
  const [first, second] = keys.filter((key) => settings[key] !== undefined && settings[key] !== false);
  if (second) throw new InputError(`${FLAGS[first]} and ${FLAGS[second]} cannot be used together`);
}

/** All that can be checked before the golden run. */
export function checkSettings(system: System, settings: CampaignSettings): CheckedSettings {
  const { faultList, window, limitCycles, margin, exhaustive = false, prune = true } = settings;
  refuseTogether(settings, ['faultList', 'samples', 'margin', 'exhaustive']);
  for (const key of ['faults', 'where', 'window'] as const) refuseTogether(settings, ['faultList', key]);
  if (faultList?.length === 0) throw new InputError('the fault list holds no fault');
  const models = parseModels(settings.faults ?? 'reg');
  if (exhaustive && models.length > 1) throw new InputError('an exhaustive campaign covers one fault model, not a mix');
  if (exhaustive && models[0].faults > 1) throw new InputError('an exhaustive campaign has one fault in each run');
  const samples = margin === undefined ? (settings.samples ?? DEFAULT_SAMPLES) : samplesForMargin(margin);
  if (!Number.isInteger(samples) || samples < 1 || samples > MAX_EXPERIMENTS) {
    const source = margin === undefined ? '' : `, which a margin of ${margin} needs`;
    throw new InputError(`a campaign takes 1 to ${MAX_EXPERIMENTS} samples, not ${samples}${source}`);
  }
  const { seed = system.scenario.machine.seed } = settings;
  if (!Number.isSafeInteger(seed)) throw new InputError(`the seed must be a whole number, not ${seed}`);
  const where = parseWhere(system, settings.where ?? 'all');
  return { faultList, window, limitCycles, models, where, samples, exhaustive, prune, seed };
}
