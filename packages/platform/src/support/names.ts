import { distance } from 'fastest-levenshtein';
import { InputError } from './input-error.js';

const LONGEST_COMPARED = 200;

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

/** The error for a name that does not exist, as in `unknown symbol "insrt"; did you mean "insert"?`. */
export function unknownName(what: string, name: string, candidates: Iterable<string>): InputError {
  const nearest = nearestName(name, candidates);
  return new InputError(`unknown ${what} "${name}"${nearest === undefined ? '' : `; did you mean "${nearest}"?`}`);
}
