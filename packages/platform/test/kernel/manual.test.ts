import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Hypercall } from '../../guest/abi/index.js';

const guest = join(import.meta.dirname, '../../guest');
const page = (name) => readFileSync(join(guest, '../../../docs', name), 'utf8');

test('the manual lists exactly the hooks that exist, with their families and signatures', () => {
  const squeeze = (...parts) => parts.join(' ').replace(/[\s\\]|,(?=\s*\))/g, '');
  const source = readdirSync(guest, { recursive: true })
    .filter((file) => file.endsWith('.ts'))
    .map((file) => readFileSync(join(guest, file), 'utf8'))
    .join('\n');
  const declared = [...source.matchAll(/^export const (\w+) =\s+(\w+)Hook<([^;]*?)>\(/gm)];
  const listed = [...page('hooks.md').matchAll(/^\| `(\w+)` +\| (\w+) +\| `([^`]*)`/gm)];
  const [inSource, inManual] = [declared, listed].map((rows) => rows.map((row) => squeeze(...row.slice(1))).sort());
  expect(inSource.length).toBeGreaterThan(50);
  expect(inManual).toEqual(inSource);
});

test('the manual lists exactly the hypercalls that exist, with their numbers', () => {
  const listed = [...page('hypercalls.md').matchAll(/^\| (\d+) +\| `(\w+)`/gm)].map((row) => [row[2], Number(row[1])]);
  const declared = Object.entries(Hypercall).filter(([, number]) => typeof number === 'number');
  expect(Object.fromEntries(listed)).toEqual(Object.fromEntries(declared));
});
