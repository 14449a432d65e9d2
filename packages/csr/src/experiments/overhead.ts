// What each part of the plugin costs when nothing fails.

import type { CampaignLaboratory } from '@faultline/platform/faults';
import type { Cell, Estimate, System, Table } from '@faultline/platform/system';
import { percent } from './runs.js';

const SCENARIOS = ['platform/smp', 'csr/compute', 'csr/threads', 'csr/io', 'csr/vms'];
const VARIANTS = ['fdu=software', 'fdu=device', 'htm=true'];
/** Any change shifts the interleaving, which moves one run's length by more than the plugin does. */
const SEEDS = { full: 64, quick: 16 };
const MEASURES = ['cycles', 'instructions'] as const;
const LIMIT_CYCLES = 100_000_000;
const Z_95 = 1.96;

type Cost = Record<(typeof MEASURES)[number], number>;

function costsOf(system: System, seeds: number): Cost[] {
  const machine = system.createMachine();
  const start = machine.snapshot();
  return Array.from({ length: seeds }, (_, index) => {
    machine.restore(start);
    machine.reseed(index + 1);
    system.run(machine, { untilCycle: LIMIT_CYCLES });
    if (machine.exitCode !== 0) throw new Error(`${system.image.name} fails with seed ${index + 1} and no fault`);
    return { cycles: machine.cycle, instructions: machine.instructions };
  });
}

function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/** The mean of the differences seed by seed, as a share of the bare kernel's mean. */
function growth(bare: readonly number[], guarded: readonly number[]): Estimate {
  const base = mean(bare);
  const changes = guarded.map((each, index) => (each - bare[index]) / base);
  const value = mean(changes);
  const margin = Z_95 * Math.sqrt(mean(changes.map((change) => (change - value) ** 2)) / (changes.length - 1));
  return { value, low: value - margin, high: value + margin };
}

export async function overhead(laboratory: CampaignLaboratory): Promise<Table[]> {
  const seeds = laboratory.quick ? SEEDS.quick : SEEDS.full;
  const rows: Cell[][] = [];
  for (const target of SCENARIOS) {
    laboratory.progress(target);
    const bare = costsOf(await laboratory.build(target, { with: [] }), seeds);
    for (const variant of VARIANTS) {
      const guarded = costsOf(await laboratory.build(target, { with: ['csr'], set: [`csr.${variant}`] }), seeds);
      const growths = MEASURES.map((measure) =>
        growth(
          bare.map((cost) => cost[measure]),
          guarded.map((cost) => cost[measure]),
        ),
      );
      rows.push([target, variant, ...growths]);
    }
  }
  const columns = ['scenario', 'option', ...MEASURES.map((measure) => percent(measure))];
  return [{ title: `Fault-free overhead against the bare kernel, over ${seeds} seeds`, columns, rows }];
}
