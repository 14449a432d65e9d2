// Lists of classes, such as `platform/*, !Line, Thread:hamming, app1/Counter`. The last entry that matches decides.
import { InputError, unknownName } from '@faultline/platform/support';
import { type Code, CODES } from './codes.js';

interface Entry {
  /** As it was written. */
  readonly text: string;
  readonly excludes: boolean;
  /** An owner in the kernel, or a domain. Absent for all of the kernel. */
  readonly home: string | undefined;
  readonly name: string;
  readonly code: Code | undefined;
}

/** A class of the kernel with its owner, or a class of a domain's program. */
export interface ClassName {
  readonly name: string;
  readonly home: string;
  readonly inKernel: boolean;
}

/** Whether an entry with this home is meant for the program at hand. */
type HomeTest = (home: string | undefined) => boolean;

const ENTRY = /^(!?)(?:([^/:!]+)\/)?([\p{ID_Continue}$*]+)(?::(.*))?$/u;

function matches(pattern: string, text: string): boolean {
  const [first, ...rest] = pattern.split('*');
  const last = rest.pop();
  if (last === undefined) return pattern === text;
  let at = text.startsWith(first) ? first.length : Infinity;
  for (const piece of rest) at = text.includes(piece, at) ? text.indexOf(piece, at) + piece.length : Infinity;
  return at <= text.length - last.length && text.endsWith(last);
}

function speaksOf(entry: Entry, { name, home, inKernel }: ClassName): boolean {
  return matches(entry.name, name) && (entry.home ? matches(entry.home, home) : inKernel);
}

function parseEntry(option: string, text: string): Entry {
  const [, mark, home, name, code] = ENTRY.exec(text) ?? [];
  if (name === undefined) throw new InputError(`"${text}" in ${option} is not of the form [!][owner/]Class[:code]`);
  const known = CODES.find((candidate) => candidate === code);
  if (code !== undefined && !known) throw unknownName(`code in ${option}`, code, CODES);
  return { text, excludes: mark === '!', home, name, code: known };
}

export class Selection {
  private readonly entries: readonly Entry[];

  /** `option` names the list in messages. */
  constructor(
    private readonly option: string,
    text: string,
  ) {
    this.entries = (text.match(/[^\s,]+/g) ?? []).map((entry) => parseEntry(option, entry));
  }

  /** `undefined` where no entry speaks of the class. */
  find(target: ClassName): Pick<Entry, 'excludes' | 'code'> | undefined {
    return this.entries.findLast((entry) => speaksOf(entry, target));
  }

  includes(target: ClassName): boolean {
    return this.find(target)?.excludes === false;
  }

  reachesDomain(domain: string): boolean {
    return this.entries.some(({ excludes, home }) => !excludes && home !== undefined && matches(home, domain));
  }

  namesHome(name: string): boolean {
    return this.entries.some(({ home }) => home === name);
  }

  /** Refuses a name without wildcards that is meant for this program and is none of its classes. */
  checkNames(classes: readonly ClassName[], isForHere: HomeTest): void {
    const names = classes.map(({ name }) => name);
    for (const { excludes, name } of this.idleEntries(classes, isForHere)) {
      if (!excludes && !name.includes('*') && !names.includes(name))
        throw unknownName(`class in ${this.option}`, name, names);
    }
  }

  /** One for each entry that has no effect. That is no error, as it may be for a plugin that other images have. */
  warnings(classes: readonly ClassName[], isForHere: HomeTest): string[] {
    const homes = [...new Set(classes.map(({ home }) => home))].sort();
    return this.idleEntries(classes, isForHere).map(
      ({ text }) => `"${text}" in ${this.option} matches none of the classes of ${homes.join(', ')}`,
    );
  }

  /** A home with a wildcard may be meant for other programs alone. */
  private idleEntries(classes: readonly ClassName[], isForHere: HomeTest): Entry[] {
    return this.entries.filter(
      (entry) => !entry.home?.includes('*') && isForHere(entry.home) && !classes.some((each) => speaksOf(entry, each)),
    );
  }
}
