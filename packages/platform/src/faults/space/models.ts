import { InputError } from '../../support/index.js';
import type { FaultKind } from '../spec/fault.js';
import { Fields, MAX_BURST_BITS, MAX_SKIPPED, parseKind, splitAtCommas, within } from '../spec/parse.js';
import { parseShare } from '../statistics/intervals.js';

const DEFAULT_BURST_BITS = 8;
/** The number of their combinations, squared for an interval, must fit in a float. */
const MAX_SAMPLED_FAULTS = 6;
const PARAMETERS: Partial<Record<FaultKind, readonly string[]>> = {
  burst: ['width'],
  stuck: ['in', 'for'],
  skip: ['count'],
};

/** A kind of fault with its parameters. */
export interface Model {
  readonly name: string;
  readonly kind: FaultKind;
  readonly target: 'register' | 'memory' | 'hart';
  /** Of the samples. */
  readonly share: number;
  /** Independent faults in each run. */
  readonly faults: number;
  /** Bits that flip together. */
  readonly width: number;
  readonly for?: number;
  readonly count?: number;
}

function targetOf(kind: FaultKind, fields: Fields): Model['target'] {
  if (kind === 'core' || kind === 'skip') return 'hart';
  if (kind !== 'stuck') return kind === 'reg' ? 'register' : 'memory';
  const where = fields.has('in') ? fields.text('in').toLowerCase() : 'reg';
  if (where !== 'reg' && where !== 'mem') throw new InputError(`in must be reg or mem, not "${where}"`);
  return where === 'reg' ? 'register' : 'memory';
}

/** `KIND[=SHARE][:key=value]…` */
function parseModel(text: string): Model {
  const [head, ...pairs] = text.split(':').map((part) => part.trim());
  const [name, ...shares] = head.split('=').map((part) => part.trim());
  const kind = parseKind(name, 'fault model');
  return within(
    () => `fault model "${text}"`,
    () => {
      const share = shares.length === 0 ? 1 : parseShare(shares.join('=').replace(/%$/, ''));
      if (!share || !Number.isFinite(share)) throw new InputError('its proportion must be a number above 0');
      if (pairs.some((pair) => /^[\d.]+%?$/.test(pair))) throw new InputError(`a proportion is written as ${kind}=70`);
      const fields = new Fields(pairs, [...(PARAMETERS[kind] ?? []), 'faults']);
      const { faults = 1 } = fields.optional('faults', 1, MAX_SAMPLED_FAULTS);
      const target = targetOf(kind, fields);
      const parameters = {
        ...(kind === 'burst' && { width: DEFAULT_BURST_BITS, ...fields.optional('width', 1, MAX_BURST_BITS) }),
        ...fields.optional('for', 1),
        ...fields.optional('count', 1, MAX_SKIPPED),
        ...(faults > 1 && { faults }),
      };
      const written = Object.entries(parameters).map(([key, value]) => `:${key}=${value}`);
      const place = kind === 'stuck' && target === 'memory' ? ':in=mem' : '';
      return { name: kind + place + written.join(''), kind, target, share, width: 1, faults, ...parameters };
    },
  );
}

/** Such as `reg`, `burst:width=4` or `reg=70,mem=20,core=10`. Without proportions, the models get equal shares. */
export function parseModels(text: string): Model[] {
  const parts = splitAtCommas(text);
  if (parts.length === 0) throw new InputError('no fault model is named');
  const models = parts.map(parseModel);
  if (new Set(parts.map((part) => part.split(':')[0].includes('='))).size > 1) {
    throw new InputError(`the mix "${text}" must give a proportion for every model or for none`);
  }
  const twice = models.find((model, index) => models.findIndex(({ name }) => name === model.name) < index);
  if (twice) throw new InputError(`the mix "${text}" names ${twice.name} twice`);
  const total = models.reduce((sum, model) => sum + model.share, 0);
  return models.map((model) => ({ ...model, share: model.share / total }));
}
