import { distance } from 'fastest-levenshtein';
import { InputError } from './input-error.js';

const LONGEST_COMPARED = 200;
const MOST_LISTED = 12;

/** The candidate that is spelled most like `name`, whatever its case. */
export function nearestName(name: string, candidates: Iterable<string>): string | undefined {
  const wanted = name.slice(0, LONGEST_COMPARED).toLowerCase();
  let nearest: string | undefined;
  let least = Infinity;
  for (const candidate of candidates) {
    const edits = distance(wanted, candidate.toLowerCase());
    if (edits < least) [nearest, least] = [candidate, edits];
  }
  return nearest;
}

export function resembles(name: string, other: string): boolean {
  const [a, b] = [name, other].map((text) => text.slice(0, LONGEST_COMPARED).toLowerCase());
  return a.startsWith(b) || b.startsWith(a) || distance(a, b) <= Math.max(a.length, b.length) / 2;
}

/**
 * The error for a name that does not exist, as in `unknown symbol "insrt"; did you mean "insert"?`. Where none of a few
 * candidates is like it, it lists them.
 */
export function unknownName(what: string, name: string, candidates: Iterable<string>): InputError {
  const all = [...candidates];
  const nearest = nearestName(name, all);
  const isFar = nearest !== undefined && all.length <= MOST_LISTED && !resembles(name, nearest);
  const advice = isFar ? `; choose from ${all.join(', ')}` : nearest !== undefined && `; did you mean "${nearest}"?`;
  return new InputError(`unknown ${what} "${name}"${advice || ''}`);
}

/** The item with this name. Throws `unknownName` if there is none. */
export function findNamed<Item extends { readonly name: string }>(
  what: string,
  name: string,
  items: readonly Item[],
): Item {
  const item = items.find((it) => it.name === name);
  if (item) return item;
  throw unknownName(
    what,
    name,
    items.map((it) => it.name),
  );
}
