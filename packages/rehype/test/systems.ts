import { fileURLToPath } from 'node:url';
import { type RunResult, runWithFaults } from '@faultline/platform/faults';
import { buildSystem, type System } from '@faultline/platform/system';
import type { RehypeMetrics } from '../src/index.js';

export const ONE = 'rehype/1appvm';
export const THREE = 'rehype/3appvm';
const fixture = (name: string): string => fileURLToPath(new URL(`fixtures/${name}.yaml`, import.meta.url));

// All three have the same kernel as `THREE`, which is then compiled once.
export const CALLS = fixture('calls');
export const INVOCATIONS = fixture('invocations');
export const SLEEPER = fixture('sleeper');

/** The built plugin is found from here. One that is given as an object has its kernels compiled on every run. */
const PACKAGE = fileURLToPath(new URL('..', import.meta.url));

const built = new Map<string, Promise<System>>();

/** `settings` are like `log=true`, and `none` is the bare kernel. */
export function system(scenario: string, ...settings: string[]): Promise<System> {
  const key = [scenario, ...settings].join(' ');
  const overrides =
    settings[0] === 'none' ? { with: ['none'] } : { with: ['rehype'], set: settings.map((it) => `rehype.${it}`) };
  if (!built.has(key)) built.set(key, buildSystem(scenario, { cwd: PACKAGE, ...overrides }));
  return built.get(key) as Promise<System>;
}

/** Sends the hart to an address that nothing is mapped at. */
export function crashAt(symbol: string, hit = 1): string {
  return `reg,name=pc,bit=28,at=${symbol},hit=${hit}`;
}

export function crashesAt(symbol: string, count: number, first = 1, stride = 1): string[] {
  return Array.from({ length: count }, (_, index) => crashAt(symbol, first + index * stride));
}

/** A crash at each of the cycles that follow the place. */
export function crashesFrom(built: System, symbol: string, hit: number, count: number, stride = 1): string[] {
  const { cycle, hart } = runWithFaults(built, crashAt(symbol, hit)).injections[0];
  return Array.from({ length: count }, (_, step) => `reg,name=pc,bit=28,hart=${hart},cycle=${cycle + step * stride}`);
}

export function causesOf(run: RunResult): (string | undefined)[] {
  return run.events.filter(({ kind }) => kind === 'detected').map(({ cause }) => cause);
}

export function metricsOf(run: RunResult): RehypeMetrics {
  return run.metrics.rehype as RehypeMetrics;
}

export function stepsOf(run: RunResult): (string | undefined)[] {
  return run.events.filter(({ kind }) => kind === 'step').map(({ name }) => name);
}

/** The first of the faults whose run `without` a mechanism is as wanted, and its run `with` it. */
export function findFault(
  faults: readonly string[],
  systems: { with: System; without: System },
  isWanted = (run: RunResult): boolean => !run.survived,
): { with: RunResult; without: RunResult } {
  for (const fault of faults) {
    const without = runWithFaults(systems.without, fault);
    if (isWanted(without)) return { with: runWithFaults(systems.with, fault), without };
  }
  throw new Error(`none of ${faults.length} faults from ${faults[0]} on does harm without the mechanism`);
}
