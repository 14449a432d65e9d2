import { MACHINE_LIMITS, REGISTER_NAMES } from '../../machine/index.js';
import { InputError, isInputError, parseInteger, unknownName } from '../../support/index.js';
import { FAULT_KINDS, type Effect, type Fault, type FaultKind, type Faults, type Moment } from './fault.js';
import { formatFault } from './format.js';

export const MAX_FAULTS_PER_RUN = 256;
export const MAX_BURST_BITS = 4096;
export const MAX_SKIPPED = 1 << 20;
export const REGISTER_BITS = 32;
const MAX_MEMORY_BIT = 2 ** 32 - 1;
const MAX_QUOTED = 120;

const COMMON_KEYS = ['cycle', 'at', 'hit', 'after', 'hart'];
const KEYS: Readonly<Record<FaultKind, readonly string[]>> = {
  reg: ['name', 'bit'],
  mem: ['addr', 'bit'],
  code: ['addr', 'bit'],
  core: [],
  burst: ['addr', 'bit', 'width'],
  stuck: ['name', 'addr', 'bit', 'value', 'for'],
  skip: ['count'],
};

/** 1 to 31, or 32 for the pc. Takes ABI names, `fp` and `x10`, in any case, with or without gdb's `$`. */
export function registerNumber(name: string): number {
  const plain = name.toLowerCase().replace(/^\$/, '').replace(/^fp$/, 's0');
  const number = /^x([12]?\d|3[01])$/.test(plain) ? Number(plain.slice(1)) : REGISTER_NAMES.indexOf(plain);
  if (number === 0) throw new InputError(`register ${name} is wired to zero and has no bit to hit`);
  if (number < 0) throw unknownName('register', name, REGISTER_NAMES.slice(1));
  return number;
}

/** The `key=value` pairs of a fault or a model. */
export class Fields {
  private readonly values = new Map<string, string>();

  constructor(pairs: readonly string[], known: readonly string[]) {
    for (const pair of pairs) {
      const equals = pair.indexOf('=');
      if (equals < 0) throw new InputError(`"${shortened(pair)}" is not of the form key=value`);
      const [key, value] = [pair.slice(0, equals).trim().toLowerCase(), pair.slice(equals + 1).trim()];
      if (!known.includes(key)) throw unknownName('key', shortened(key), known);
      if (this.values.has(key)) throw new InputError(`${key} is given twice`);
      if (value === '') throw new InputError(`${key} has no value`);
      this.values.set(key, value);
    }
  }

  has(key: string): boolean {
    return this.values.has(key);
  }

  text(key: string): string {
    const value = this.values.get(key);
    if (value === undefined) throw new InputError(`${key}= is missing`);
    return value;
  }

  integer(key: string, least: number, most = Number.MAX_SAFE_INTEGER): number {
    const value = parseInteger(this.text(key));
    if (value !== undefined && value >= least && value <= most) return value;
    const range = most === Number.MAX_SAFE_INTEGER ? `of at least ${least}` : `from ${least} to ${most}`;
    throw new InputError(`${key} must be a whole number ${range}, not "${shortened(this.text(key))}"`);
  }

  /** To spread into an object: empty where the key is absent. */
  optional<Key extends string>(key: Key, least: number, most?: number): Partial<Record<Key, number>> {
    return (this.has(key) ? { [key]: this.integer(key, least, most) } : {}) as Partial<Record<Key, number>>;
  }
}

function shortened(text: string): string {
  return text.length > MAX_QUOTED ? `${text.slice(0, MAX_QUOTED)}…` : text;
}

/** Puts `context` before the message of an `InputError`. */
export function within<Value>(context: () => string, action: () => Value): Value {
  try {
    return action();
  } catch (error) {
    throw isInputError(error) ? new InputError(`${context()}: ${error.message}`) : error;
  }
}

function parseEffect(kind: FaultKind, fields: Fields): Effect {
  const place = (): { addr: string; bit: number } => ({
    addr: fields.text('addr').replace(/\s*([+-])\s*/g, '$1'),
    bit: fields.integer('bit', 0, MAX_MEMORY_BIT),
  });
  const register = (): { name: string; bit: number } => ({
    name: REGISTER_NAMES[registerNumber(fields.text('name'))],
    bit: fields.integer('bit', 0, REGISTER_BITS - 1),
  });
  switch (kind) {
    case 'reg':
      return { kind, ...register() };
    case 'mem':
    case 'code':
      return { kind, ...place() };
    case 'burst':
      return { kind, ...place(), width: fields.integer('width', 1, MAX_BURST_BITS) };
    case 'core':
      return { kind };
    case 'skip':
      return { kind, ...fields.optional('count', 1, MAX_SKIPPED) };
    case 'stuck': {
      if (fields.has('name') === fields.has('addr')) throw new InputError('give either name= or addr=');
      const target = fields.has('name') ? register() : place();
      return { kind, ...target, value: fields.integer('value', 0, 1) === 1 ? 1 : 0, ...fields.optional('for', 1) };
    }
  }
}

function parseMoment(fields: Fields): Moment {
  const given = ['cycle', 'at', 'after'].filter((key) => fields.has(key));
  if (given.length === 0) throw new InputError('its moment is missing; add cycle=N or at=PLACE');
  if (given.length > 1) throw new InputError(`it has two moments, ${given[0]}= and ${given[1]}=`);
  if (fields.has('at')) return { at: fields.text('at').replace(/\s*([+-])\s*/g, '$1'), ...fields.optional('hit', 1) };
  if (fields.has('hit')) throw new InputError('hit= counts executions of at=, which is missing');
  return fields.has('cycle') ? { cycle: fields.integer('cycle', 0) } : { after: fields.integer('after', 0) };
}

/** Splits at commas, apart from those in a specialised generic's name, such as `Map<u32,Page>.get`. */
export function splitAtCommas(text: string): string[] {
  const parts = [''];
  let depth = 0;
  for (const character of text) {
    if (character === '<') depth++;
    else if (character === '>') depth--;
    if (character === ',' && depth <= 0) parts.push('');
    else parts[parts.length - 1] += character;
  }
  return parts.map((part) => part.trim()).filter((part) => part !== '');
}

export function parseKind(name: string, what: string): FaultKind {
  const kind = FAULT_KINDS.find((known) => known === name.toLowerCase());
  if (kind === undefined) throw unknownName(what, shortened(name), FAULT_KINDS);
  return kind;
}

function parseFault(text: string): Fault {
  return within(
    () => `fault "${shortened(text)}"`,
    () => {
      const [name = '', ...pairs] = splitAtCommas(text);
      const kind = parseKind(name, 'kind');
      const fields = new Fields(pairs, [...KEYS[kind], ...COMMON_KEYS]);
      const effect = parseEffect(kind, fields);
      return { ...effect, ...fields.optional('hart', 0, MACHINE_LIMITS.harts - 1), ...parseMoment(fields) };
    },
  );
}

/** Checks the form of the faults of one run. Objects pass through their text, so both obey the same rules. */
export function parseFaults(faults: Faults): Fault[] {
  const texts = [faults].flat().flatMap((fault) => {
    if (typeof fault !== 'string') return [formatFault(fault)];
    const parts = fault.split(';').map((part) => part.trim());
    if (parts.every((part) => part === '')) throw new InputError('a fault is empty; write it as KIND,key=value,…');
    return parts.filter((part) => part !== '');
  });
  if (texts.length > MAX_FAULTS_PER_RUN) {
    throw new InputError(`${texts.length} faults in one run are beyond the limit of ${MAX_FAULTS_PER_RUN}`);
  }
  const parsed = texts.map(parseFault);
  if (parsed.length > 0 && 'after' in parsed[0]) {
    throw new InputError(`fault "${texts[0]}": after= counts from the fault before it, and this is the first`);
  }
  return parsed;
}
