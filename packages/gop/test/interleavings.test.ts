import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Bare, loadBare } from './bare.js';
import { Explorer, type Role } from './explorer.js';

const SEEDED_RUNS = 2000;
const MIXES: Role[][] = [
  ['modify', 'modify'],
  ['modify', 'look'],
  ['modify', 'look', 'look'],
  ['modify', 'modify', 'look'],
  ['modify', 'modify', 'modify'],
];
const sources = await loadBare();

describe.for([false, true])('wait-free synchronisation with differential=%s', (differential) => {
  const explorer = new Explorer(new Bare(sources, { differential }));

  test.for(MIXES.map((roles) => [roles]))('holds in every interleaving of %j', async ([roles], { annotate }) => {
    const { states, violation } = explorer.exploreAll(roles);
    await annotate(`${states} states`);
    expect(violation).toBeUndefined();
    expect(states).toBeGreaterThan(10 ** roles.length);
  });

  test('holds in seeded interleavings of four threads', () => {
    let seed = 1;
    const below = (limit: number) => ((seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) >>> 8) % limit;
    const starts = (['modify', 'look'] as const).map((last) => explorer.start(['modify', 'modify', 'modify', last]));
    const violations = new Set<string | undefined>();
    for (let run = 0; run < SEEDED_RUNS; run++) {
      // Turns of up to a whole visit, since the rare races need one thread to sleep through another's.
      const longestTurn = 1 + below(30);
      for (let state = starts[run % 2]; state.threads.some(({ end }) => !end);) {
        const index = below(4);
        for (let steps = 1 + below(longestTurn); steps > 0 && !state.threads[index].end; steps--) {
          state = explorer.step(state, index);
          violations.add(Explorer.violation(state));
        }
      }
    }
    expect([...violations]).toEqual([undefined]);
  });
});

test('without the version tag, the exploration finds a false alarm', async () => {
  const file = join(import.meta.dirname, '../guest/wait-free.ts');
  const original = readFileSync(file, 'utf8');
  const mutant = original.replace('atomicAdd(locationOf(presence.version), 1);', '');
  expect(mutant).not.toBe(original);
  const explorer = new Explorer(new Bare(await loadBare({ [file]: mutant })));
  expect(explorer.exploreAll(['modify', 'modify']).violation).toBe('false alarm');
});
