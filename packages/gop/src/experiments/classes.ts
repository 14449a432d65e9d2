// Figure 4 and section 5.6: more protection is not always better.
import { type CampaignLaboratory, ratioOf } from '@faultline/platform/faults';
import { type Cell, percentColumn, type Table } from '@faultline/platform/system';
import type { Settings } from '../tuning.js';
import { SHORT, Suite } from './suite.js';

const STEPS = { full: 6, quick: 2 };

export async function failuresByClassCount(laboratory: CampaignLaboratory): Promise<Table[]> {
  const suite = Suite.of(laboratory);
  const steps = laboratory.quick ? STEPS.quick : STEPS.full;
  const tables: Table[] = [];
  for (const name of laboratory.quick ? ['threads'] : ['threads', 'sync', 'semaphore']) {
    const benchmark = await suite.benchmark(name);
    const ranked = (await benchmark.classCosts()).map((cost) => cost.name);
    const rows: Cell[][] = [];
    for (let step = 0; step <= steps; step++) {
      const classes = ranked.slice(0, Math.round((step * ranked.length) / steps));
      const system = await benchmark.subject.protect(classes.toSorted());
      const { outcomes, faultSpace, samples, disruptions } = await suite.campaign(system, `${classes.length} classes`);
      const counts = [outcomes.sdc, outcomes.hang, outcomes.crash + outcomes.degraded + outcomes.stopped];
      rows.push([
        classes.length,
        benchmark.subject.overheadOf(system).cycles,
        disruptions,
        ...counts.map((n) => (n * faultSpace) / samples),
      ]);
    }
    tables.push({
      title: `gop/${name}: disruptions as classes are added, the cheapest first`,
      columns: ['Classes', percentColumn('Overhead'), 'Disruptions', 'Silent', 'Hangs', 'Others'],
      rows,
      chart: { kind: 'line', x: 'Classes', y: ['Disruptions'] },
    });
  }
  return tables;
}

async function compareSettings(
  suite: Suite,
  title: string,
  names: readonly string[],
  variants: Record<string, Settings>,
): Promise<Table[]> {
  const rows: Cell[][] = [];
  for (const name of names) {
    const { subject } = await suite.benchmark(name);
    const bare = await suite.campaign(subject.bare, 'unprotected');
    for (const [label, settings] of Object.entries(variants)) {
      const system = await subject.build(settings);
      const { cycles, instructions } = subject.overheadOf(system);
      rows.push([
        name,
        label,
        cycles,
        instructions,
        ratioOf((await suite.campaign(system, label)).disruptions, bare.disruptions),
      ]);
    }
  }
  const overheads = ['Cycles', 'Instructions'].map((column) => percentColumn(column));
  const notes = ['Cycles and instructions are overheads. Above 1×, protection does more harm than good.'];
  return [
    { title, columns: ['Scenario', 'Variant', ...overheads, { title: 'Disruptions', format: 'ratio' }], rows, notes },
  ];
}

export function shortBenchmarks(laboratory: CampaignLaboratory): Promise<Table[]> {
  const variants = { 'sum-copy': {}, 'crc-copy': { code: 'crc-copy' } } as const;
  return compareSettings(
    Suite.of(laboratory),
    'The short tests with every class protected',
    laboratory.quick ? ['semaphore'] : SHORT,
    variants,
  );
}

export function pastThePaper(laboratory: CampaignLaboratory): Promise<Table[]> {
  const variants = {
    recomputing: {},
    differential: { differential: true },
    'every read by word': { largeWords: 0 },
    'scrubbing every 10 ms': { scrubMicroseconds: 10_000 },
  };
  return compareSettings(
    Suite.of(laboratory),
    'Differential updates, checks by word, and scrubbing',
    laboratory.quick ? ['threads'] : ['threads', 'mutex'],
    variants,
  );
}
