// Figures 5 to 7: the five codes on the tuned suite, and what they cost.
import {
  type CampaignLaboratory,
  type CampaignSummary,
  type Estimate,
  ratioOf,
  sumOf,
  wilson,
} from '@faultline/platform/faults';
import { type Cell, integerColumn, percentColumn, type System, type Table } from '@faultline/platform/system';
import { type Code, CODES } from '../codes.js';
import { costOf } from '../tuning.js';
import { Suite } from './suite.js';

const PAPER_REDUCTION: Partial<Record<Code, number>> = { crc: 0.6914, 'crc-copy': 0.6875 };
const PAPER_OVERHEAD: Record<Code, number> = {
  crc: 0.0036,
  tmr: 0.0037,
  'crc-copy': 0.0036,
  'sum-copy': 0.0036,
  hamming: 0.0036,
};
const PAPER_CODE_GROWTH: Record<Code, number> = {
  crc: 1.14,
  tmr: 2.41,
  'crc-copy': 2.04,
  'sum-copy': 1.97,
  hamming: 2.0,
};

interface Variants {
  readonly name: string;
  readonly classCount: number;
  readonly bare: System;
  /** In the order of `CODES`. */
  readonly systems: readonly System[];
}

/** As in the paper, the classes are chosen once and serve for every code. */
async function buildVariants(suite: Suite): Promise<Variants[]> {
  const all: Variants[] = [];
  for (const name of suite.names) {
    const benchmark = await suite.benchmark(name);
    const classes = await benchmark.tunedClasses();
    const systems: System[] = [];
    for (const code of CODES) systems.push(await benchmark.subject.protect(classes, { code }));
    all.push({ name, classCount: classes.length, bare: benchmark.subject.bare, systems });
  }
  return all;
}

const CODE_SHARES = CODES.map((code) => percentColumn(code));

/** A code that only detects has done its job when it stops the system. */
function harm({ disruptions, outcomes, samples, faultSpace }: CampaignSummary, code?: Code): Estimate {
  if (code !== 'crc') return disruptions;
  const { value, low, high } = wilson(samples - outcomes.masked - outcomes.recovered - outcomes.stopped, samples);
  return { value: value * faultSpace, low: low * faultSpace, high: high * faultSpace };
}

function reduction(after: Estimate, before: Estimate): Cell {
  const ratio = ratioOf(after, before);
  return ratio && { value: 1 - ratio.value, low: 1 - ratio.high, high: 1 - ratio.low };
}

export async function compareCodes(laboratory: CampaignLaboratory): Promise<Table[]> {
  const suite = Suite.of(laboratory);
  const rows: { name: string; classCount: number | null; bare: Estimate; protections: Estimate[] }[] = [];
  for (const { name, classCount, bare, systems } of await buildVariants(suite)) {
    const protections: Estimate[] = [];
    for (const [index, code] of CODES.entries())
      protections.push(harm(await suite.campaign(systems[index], code), code));
    rows.push({ name, classCount, bare: harm(await suite.campaign(bare, 'unprotected')), protections });
  }
  const protections = CODES.map((_, index) => sumOf(rows.map((row) => row.protections[index])));
  rows.push({ name: 'all', classCount: null, bare: sumOf(rows.map(({ bare }) => bare)), protections });
  return [
    {
      title: 'Absolute disruptions with each code (cycles × bits)',
      columns: ['Scenario', 'Classes', 'none', ...CODES],
      rows: rows.map(({ name, classCount, bare, protections }) => [name, classCount, bare, ...protections]),
      notes: ['For crc, a run that was stopped is no disruption.'],
      chart: { kind: 'bar', x: 'Scenario', y: ['none', ...CODES], yLabel: 'disruptions', log: true },
    },
    {
      title: 'Reduction of absolute disruptions',
      columns: ['Scenario', ...CODE_SHARES],
      rows: [
        ...rows.map(({ name, bare, protections }) => [name, ...protections.map((each) => reduction(each, bare))]),
        ['the paper', ...CODES.map((code) => PAPER_REDUCTION[code] ?? null)],
      ],
    },
  ];
}

function kernelBytes({ regions }: System, content: 'code' | 'data'): number {
  return regions.reduce(
    (sum, region) => sum + (region.owner === 'kernel' && region.content === content ? region.end - region.start : 0),
    0,
  );
}

function growthTable(
  title: string,
  all: readonly Variants[],
  measure: (system: System) => number,
  paper?: Record<Code, number>,
): Table {
  const row = (name: string, group: readonly Variants[]): Cell[] => {
    const sum = (pick: (variants: Variants) => System): number =>
      group.reduce((found, each) => found + measure(pick(each)), 0);
    const bare = sum((each) => each.bare);
    return [name, bare, ...CODES.map((_, index) => sum((each) => each.systems[index]) / bare - 1)];
  };
  return {
    title,
    columns: ['Scenario', integerColumn('Unprotected'), ...CODE_SHARES],
    rows: [
      ...all.map((each) => row(each.name, [each])),
      row('all', all),
      ...(paper ? [['the paper', null, ...CODES.map((code) => paper[code])]] : []),
    ],
  };
}

export async function costs(laboratory: CampaignLaboratory): Promise<Table[]> {
  const all = await buildVariants(Suite.of(laboratory));
  return [
    growthTable('Overhead in cycles', all, (system) => costOf(system).cycles, PAPER_OVERHEAD),
    growthTable('Overhead in retired instructions', all, (system) => costOf(system).instructions),
    growthTable(
      "Growth of the kernel's code, in bytes",
      all,
      (system) => kernelBytes(system, 'code'),
      PAPER_CODE_GROWTH,
    ),
    growthTable("Growth of the kernel's static data, in bytes", all, (system) => kernelBytes(system, 'data')),
  ];
}
