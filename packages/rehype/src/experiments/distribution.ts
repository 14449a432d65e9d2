// The paper's table 5. A campaign samples kernel time evenly, which is the paper's weighted distribution. Its uniform
// one picks the hart first, and needs a list of faults.

import { createHash } from 'node:crypto';
import {
  type CampaignLaboratory,
  type CampaignOptions,
  type Experiment,
  runWithFaults,
  wilson,
} from '@faultline/platform/faults';
import { REGISTER_NAMES } from '@faultline/platform/machine';
import { type Cell, percentColumn, type System, type Table } from '@faultline/platform/system';
import { beforeThirdVm, build, PAPER, samplesOf, SEED, type Settings, THREE_APP_VMS } from './runs.js';

const SUPERVISOR = 1;
const REGISTER_BITS = 32;

/** The harts of the VMs that exist before the third is created, with the paper's shares of the kernel's time. */
const HARTS = [
  ['privvm', 0.075],
  ['dvm', 0.117],
  ['appvm0', 0.051],
  ['appvm1', 0.756],
] as const;

/** Recovery rate, silent failures of one VM, and silent failures of the system. */
const PAPER_FIGURES = { uniform: [0.943, 0.06, 0.14], weighted: [0.945, 0.066, 0.113] };

const VERSIONS: readonly (readonly [string, Settings])[] = [
  ['as the paper', PAPER],
  ['all defaults', {}],
];

/** For each hart, the cycles in which it runs the kernel. */
function kernelCycles(system: System, { from, to }: { from: number; to: number }): number[][] {
  const cycles = HARTS.map((): number[] => []);
  const entered = new Map<number, number>();
  runWithFaults(system, [], {
    onStart: (machine) =>
      machine.listen({
        context: ({ hart, cycle, privilege, status }) => {
          for (let at = Math.max(entered.get(hart) ?? cycle, from); at < Math.min(cycle, to); at++)
            cycles.at(hart)?.push(at);
          if (privilege === SUPERVISOR && status === 'running') entered.set(hart, cycle);
          else entered.delete(hart);
        },
      }),
  });
  return cycles;
}

function uniformFaults(cycles: readonly number[][], count: number): string[] {
  return Array.from({ length: count }, (_, index) => {
    const random = createHash('sha256').update(`${SEED} ${index}`).digest();
    const below = (word: number, limit: number): number => random.readUInt32LE(word * 4) % limit;
    const hart = index % cycles.length;
    const name = REGISTER_NAMES[1 + below(0, REGISTER_NAMES.length - 1)];
    return `reg,name=${name},bit=${below(1, REGISTER_BITS)},hart=${hart},cycle=${cycles[hart][below(2, cycles[hart].length)]}`;
  });
}

async function measure(laboratory: CampaignLaboratory, system: System, options: CampaignOptions): Promise<Cell[]> {
  const counts = { manifested: 0, single: 0, system: 0 };
  const onExperiment = ({ detected, outcome, survived }: Experiment): void => {
    if (!detected && (outcome === 'masked' || outcome === 'recovered')) return;
    counts.manifested++;
    if (!detected) counts[survived || outcome === 'sdc' ? 'single' : 'system']++;
  };
  const { recoveryRate } = await laboratory.campaign(system, { ...options, onExperiment });
  return [
    recoveryRate,
    ...[counts.single, counts.system].map((count) => (counts.manifested ? wilson(count, counts.manifested) : null)),
  ];
}

export async function distributions(laboratory: CampaignLaboratory): Promise<Table[]> {
  const samples = samplesOf(laboratory);
  const rows: Cell[][] = [];
  let cycles: number[][] = [];
  for (const [version, settings] of VERSIONS) {
    const system = await build(laboratory, THREE_APP_VMS, settings);
    const window = beforeThirdVm(system);
    cycles = kernelCycles(system, window);
    const campaigns = {
      uniform: { faultList: uniformFaults(cycles, samples) },
      weighted: { faults: 'reg', where: 'kernel', window: `..${window.to}`, samples, seed: SEED },
    };
    for (const name of ['uniform', 'weighted'] as const) {
      laboratory.progress(`${version}: ${name}`);
      const ours = await measure(laboratory, system, campaigns[name]);
      rows.push([version, name, ...ours.flatMap((cell, column) => [cell, PAPER_FIGURES[name][column]])]);
    }
  }
  const total = cycles.reduce((sum, { length }) => sum + length, 0);
  const titles = ['recovered', 'silent, one VM', 'silent, system'];
  return [
    {
      title: 'Table 5: faults spread evenly over the harts, or by their time in the kernel',
      columns: [
        'version',
        'distribution',
        ...titles.flatMap((title) => [percentColumn(title), percentColumn(`paper: ${title}`, true)]),
      ],
      rows,
      notes: [
        'Recoveries are out of detected failures, and silent failures out of manifested faults. A wrong output counts as the failure of one VM.',
      ],
    },
    {
      title: 'Where the kernel spends its time',
      columns: ['hart of', percentColumn('share'), percentColumn('paper', true)],
      rows: HARTS.map(([name, paper], hart) => [name, cycles[hart].length / total, paper]),
    },
  ];
}
