import { execFileSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { GCC } from '../../../../testing/qemu.js';
import { scratchFolder } from '../../../../testing/scratch.js';
import { requireTool } from '../../../../testing/tools.js';
import { buildSystem } from '@faultline/platform/system';
import { finish, results } from './run.js';

const examples = join(import.meta.dirname, '../../../../examples');

test('a domain in kernel TypeScript', async () => {
  const system = await buildSystem(join(examples, 'typescript-domain/scenario.yaml'));
  expect(results(system, finish(system).console).primes).toEqual(['primes 550']);
});

test('a domain in C', async (context) => {
  requireTool(context, GCC);
  const folder = scratchFolder();
  cpSync(join(examples, 'c-domain'), folder, { recursive: true });
  execFileSync(join(folder, 'build'));
  const system = await buildSystem('scenario.yaml', { cwd: folder });
  const observed = finish(system);
  expect(results(system, observed.console).collatz).toEqual(['longest 871']);
  expect(observed.exitCode).toBe(0);
  expect(system.domainAt(system.symbols.resolve('collatz:_start').address, 0).name).toBe('collatz');
});
