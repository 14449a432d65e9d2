// Section 3: which fields of which classes get a guard, and when its methods run.
import { fileURLToPath } from 'node:url';
import type {
  Advice,
  Aspect,
  ClassIdentity,
  ClassView,
  FieldView,
  MemberClass,
  Transform,
} from '@faultline/platform/compiler';
import { InputError } from '@faultline/platform/support';
import { type Code, CODES, hasCopy, MOST_HAMMING_WORDS, redundancyWords } from './codes.js';
import type { Options } from './options.js';
import { type ClassName, Selection } from './selection.js';

/** Selecting this class protects the saved registers of threads. Its other objects are shared with the monitor. */
const SAVED_REGISTERS = 'TrapFrame';

const GUARDS = {
  'wait-free': { file: 'wait-free.ts', className: 'WaitFreeGuard' },
  spinlock: { file: 'spinlock.ts', className: 'SpinlockGuard' },
  savedState: { file: 'saved-state.ts', className: 'SavedState' },
};
const WORD_BYTES = 4;

// The advice for readers, and for writers.
const WHOLE: Advice = { beforeRead: 'check' };
const BY_WORD: Advice = { beforeLoad: 'checkWord' };
const RECOMPUTING: Advice = { afterConstruction: 'leave', beforeWrite: 'enter', afterWrite: 'leave' };
const DIFFERENTIAL: Advice = { ...RECOMPUTING, afterWrite: 'leaveUpdated', afterChange: 'noteChange' };

/** The guest modules that hold the guards. */
export function guardModules(options: Pick<Options, 'sync'>): string[] {
  return [GUARDS[options.sync], GUARDS.savedState].map(({ file }) => guestFile(file));
}

function guestFile(name: string): string {
  return fileURLToPath(new URL(`../guest/${name}`, import.meta.url));
}

function guardFor(kind: keyof typeof GUARDS, code: Code, className: string): Aspect['member'] {
  return (words): MemberClass => {
    if (code === 'hamming' && words > MOST_HAMMING_WORDS) {
      throw new InputError(
        `${className} has ${words} words, and hamming takes ${MOST_HAMMING_WORDS}; write ${className}:sum-copy`,
      );
    }
    const typeArguments = [CODES.indexOf(code), words, redundancyWords(code, words)];
    return { file: guestFile(GUARDS[kind].file), className: GUARDS[kind].className, typeArguments };
  };
}

function warnAbout(target: ClassView, field: FieldView): void {
  const name = `${target.name}.${field.name}`;
  const [use] = field.isReadonly && field.kind === 'scalar' ? [] : field.outsideUses;
  if (field.isRaw) return;
  if (field.escapes.length > 0)
    target.warn(`${name} is not protected, since its address is taken at ${field.escapes[0]}`);
  else if (use)
    target.warn(`${name} is used outside its class at ${use.place}, where each access is checked by itself`);
}

/** The program that a transform is for: a kernel, or the domain of this name. */
export interface WeavingPlace {
  readonly domain?: string;
  /** Those of the whole scenario, which are no owners in the kernel. */
  readonly domainNames: readonly string[];
  /** Hears of each class that gets a guard, as an entry of `gop.classes` that would give it the same one. */
  readonly onGuard?: (entry: string) => void;
}

export function protection(options: Options, { domain, domainNames, onGuard }: WeavingPlace): Omit<Transform, 'owner'> {
  const classes = new Selection('gop.classes', options.classes);
  const raw = new Selection('gop.raw', options.raw);
  const nameOf = ({ name, owner }: ClassIdentity): ClassName => ({
    name,
    home: domain ?? owner,
    inKernel: domain === undefined,
  });

  /** A selected class brings its bases along, unless an entry speaks of them. */
  const codeOf = (own: ClassIdentity, descendants: readonly ClassIdentity[] = []): Code | undefined => {
    const inherited = descendants.map((each) => classes.find(nameOf(each))).find((entry) => entry && !entry.excludes);
    const entry = classes.find(nameOf(own)) ?? inherited;
    return entry && !entry.excludes ? (entry.code ?? options.code) : undefined;
  };

  const announce = (name: string, code: Code): void =>
    onGuard?.(`${domain === undefined ? '' : `${domain}/`}${name}${code === options.code ? '' : `:${code}`}`);

  const guard = (target: ClassView): Aspect[] => {
    const code = codeOf(target, target.descendants);
    if (!code || target.owner === 'gop') return [];
    const takesRaw = raw.includes(nameOf(target));
    // An embedded object has a guard of its own, or none.
    const candidates = target.fields.filter(
      ({ kind, isRaw, size }) => kind !== 'object' && size > 0 && (takesRaw || !isRaw),
    );
    for (const field of candidates) warnAbout(target, field);
    const watched = candidates.filter(({ escapes }) => escapes.length === 0);
    const fields = watched.map(({ name }) => name);
    if (fields.length === 0 && !target.holdsVtablePointer) return [];
    announce(target.name, code);
    const isLarge = watched.reduce((bytes, { size }) => bytes + size, 0) >= options.largeWords * WORD_BYTES;
    const advice = {
      ...(isLarge && hasCopy(code) ? BY_WORD : WHOLE),
      ...(options.differential ? DIFFERENTIAL : RECOMPUTING),
    };
    return [
      { name: 'guard', fields, watchesVtablePointer: true, advice, member: guardFor(options.sync, code, target.name) },
    ];
  };

  const savedState = (target: ClassView): Aspect[] => {
    const isThread =
      domain === undefined && target.owner === 'platform' && target.name === 'Thread' && !target.isStatic;
    const code = isThread ? codeOf({ name: SAVED_REGISTERS, owner: target.owner }) : undefined;
    if (!code) return [];
    const [escape] = target.fields.find(({ name }) => name === 'frame')?.escapes ?? [];
    if (escape) target.warn(`saved registers are not protected, since the place of Thread.frame is taken at ${escape}`);
    else announce(SAVED_REGISTERS, code);
    const member = guardFor('savedState', code, SAVED_REGISTERS);
    return escape ? [] : [{ name: 'savedState', fields: ['frame'], advice: { beforeReference: 'unseal' }, member }];
  };

  const isForHere = (home: string | undefined): boolean =>
    domain === undefined ? !domainNames.includes(home ?? '') : home === domain;

  const checkEntries: Transform['begin'] = (all, warn) => {
    const names = all.filter(({ owner }) => owner !== 'gop').map(nameOf);
    classes.checkNames(names, isForHere);
    for (const selection of [classes, raw]) selection.warnings(names, isForHere).forEach((message) => warn(message));
  };

  return {
    inputs: [domain ?? null, domainNames.filter((name) => classes.namesHome(name) || raw.namesHome(name))],
    begin: checkEntries,
    weave: (target) => [...savedState(target), ...guard(target)],
  };
}
