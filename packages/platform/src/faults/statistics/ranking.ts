import type { Rank, Vulnerabilities } from '../campaign/results.js';
import type { Site } from '../experiment/result.js';

const RANKS_KEPT = 20;

function increase(counts: Map<string, number>, name: string | undefined, amount: number): void {
  if (name !== undefined) counts.set(name, (counts.get(name) ?? 0) + amount);
}

/** The largest first. Names break ties, so that the order of the rows does not matter. */
function sorted(counts: ReadonlyMap<string, number>): [string, number][] {
  return [...counts].sort(([a, many], [b, more]) => more - many || (a < b ? -1 : 1));
}

/** The failures of one model, by what they hit. */
export class Blame {
  readonly functions = new Map<string, number>();
  readonly lines = new Map<string, number>();
  readonly data = new Map<string, number>();
  readonly registers = new Map<string, number>();
  readonly linesByFunction = new Map<string, Map<string, number>>();

  add(site: Site, weight: number): void {
    increase(this.data, site.data, weight);
    increase(this.registers, site.register, weight);
    // What happens to be running when a bit of data flips has no part in the failure.
    if (site.data !== undefined) return;
    increase(this.functions, site.function, weight);
    increase(this.lines, site.line, weight);
    if (site.function === undefined) return;
    const lines = this.linesByFunction.get(site.function) ?? new Map<string, number>();
    this.linesByFunction.set(site.function, lines);
    increase(lines, site.line, weight);
  }
}

export interface BlamedModel {
  readonly blame: Blame;
  /** How many points of its fault space one counted failure stands for. */
  readonly scale: number;
}

/**
 * `total` is the number of counted failures. Order and shares go by those counts, so that in a mix the models weigh by
 * their proportions, and the one with the largest fault space does not hide the others.
 */
export function rankFailures(models: readonly BlamedModel[], total: number): Vulnerabilities {
  const combined = (select: (blame: Blame) => ReadonlyMap<string, number> | undefined): [string, number][] => {
    const sums = new Map<string, number>();
    for (const { blame } of models) select(blame)?.forEach((count, name) => increase(sums, name, count));
    return sorted(sums).slice(0, RANKS_KEPT);
  };
  const ranks = (kind: keyof Vulnerabilities): Rank[] =>
    combined((blame) => blame[kind]).map(([name, count]) => ({
      name,
      failures: models.reduce((sum, { blame, scale }) => sum + (blame[kind].get(name) ?? 0) * scale, 0),
      share: count / total,
    }));
  const withLine = (rank: Rank): Rank => {
    const [worst] = combined((blame) => blame.linesByFunction.get(rank.name));
    return worst ? { ...rank, line: worst[0] } : rank;
  };
  return {
    functions: ranks('functions').map(withLine),
    lines: ranks('lines'),
    data: ranks('data'),
    registers: ranks('registers'),
  };
}
