// What a configuration costs when nothing fails. Any change to the code shifts the harts' interleaving, which can move
// one run's length by more than a cheap plugin does, so it is measured over many seeds.

import type { System } from '../../system/index.js';
import { InputError } from '../../support/index.js';
import { type Estimate, Z_95 } from './intervals.js';

const LIMIT_CYCLES = 1e9;

export interface RunLength {
  readonly cycles: number;
  readonly instructions: number;
}

/** The fault-free runs with seeds from 1 to `seeds`. */
export function runLengths(system: System, seeds: number): RunLength[] {
  const machine = system.createMachine();
  const start = machine.snapshot();
  return Array.from({ length: seeds }, (_, index) => {
    machine.restore(start);
    machine.reseed(index + 1);
    system.run(machine, { untilCycle: LIMIT_CYCLES });
    if (machine.exitCode !== 0) throw new InputError(`${system.image.name} fails with seed ${index + 1} and no fault`);
    return { cycles: machine.cycle, instructions: machine.instructions };
  });
}

function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/** The mean of the differences seed by seed, as a share of the baseline's mean. */
export function overheadOf(
  baseline: readonly RunLength[],
  runs: readonly RunLength[],
): Record<keyof RunLength, Estimate> {
  if (runs.length < 2 || runs.length !== baseline.length) {
    throw new InputError('an overhead needs the same seeds for both configurations, and at least two');
  }
  const growth = (measure: keyof RunLength): Estimate => {
    const base = mean(baseline.map((run) => run[measure]));
    const changes = runs.map((run, index) => (run[measure] - baseline[index][measure]) / base);
    const value = mean(changes);
    const margin = Z_95 * Math.sqrt(mean(changes.map((change) => (change - value) ** 2)) / (changes.length - 1));
    return { value, low: value - margin, high: value + margin };
  };
  return { cycles: growth('cycles'), instructions: growth('instructions') };
}
