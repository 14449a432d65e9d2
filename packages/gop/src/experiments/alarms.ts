// Fault-free runs under many interleavings. Any record from a guard is a false alarm.
import type { Cell, Laboratory, System, Table } from '@faultline/platform/system';

const SEEDS = { full: 200, quick: 4 };
/** Short rounds interleave finely, and long ones stall a hart inside a method. */
const ROUND_CYCLES = [13, 50, 300, 2000];
const LIMIT_CYCLES = 500_000_000;
const VARIANTS: Record<string, Record<string, string | number | boolean>> = {
  default: {},
  'hamming, differential, scrubbing': {
    'gop.code': 'hamming',
    'gop.differential': true,
    'gop.scrubMicroseconds': 20_000,
  },
};

/** How many of the runs with seeds from 1 up end well, and how many records the guards wrote in all. */
export function countAlarms(system: System, seeds: number): { passed: number; alarms: number } {
  const counts = { passed: 0, alarms: 0 };
  for (const [index, roundCycles] of ROUND_CYCLES.entries()) {
    const machine = system.createMachine({ roundCycles });
    const start = machine.snapshot();
    for (let seed = 1 + index; seed <= seeds; seed += ROUND_CYCLES.length) {
      machine.restore(start);
      machine.reseed(seed);
      system.run(machine, { untilCycle: LIMIT_CYCLES });
      counts.passed += Number(machine.exitCode === 0);
      counts.alarms += system.events(machine.traceRecords()).filter(({ plugin }) => plugin === 'gop').length;
    }
  }
  return counts;
}

export async function falseAlarms(laboratory: Laboratory): Promise<Table[]> {
  const seeds = laboratory.quick ? SEEDS.quick : SEEDS.full;
  const rows: Cell[][] = [];
  for (const target of ['gop/philosophers', 'platform/smp']) {
    for (const [variant, set] of Object.entries(VARIANTS)) {
      laboratory.progress(`${target}: ${variant}`);
      const { passed, alarms } = countAlarms(await laboratory.build(target, { with: ['gop'], set }), seeds);
      rows.push([target, variant, seeds, passed, alarms]);
    }
  }
  return [{ title: 'Fault-free runs', columns: ['Scenario', 'Variant', 'Seeds', 'Ended well', 'Alarms'], rows }];
}
