// The paper's tables 3 and 4: the recovery rate as each improvement joins those before it.

import type { CampaignLaboratory } from '@faultline/platform/faults';
import { type Cell, integerColumn, percentColumn, type Table } from '@faultline/platform/system';
import {
  beforeThirdVm,
  build,
  flipRegisters,
  NO_IMPROVEMENTS,
  ONE_APP_VM,
  PAPER,
  type Settings,
  THREE_APP_VMS,
} from './runs.js';

type Version = readonly [name: string, adds: Settings, paper: number | null];

const PAST_THE_PAPER: readonly Version[] = [
  [
    '+ all defaults',
    { resetPageCounter: true, commitMark: true, audit: true, checks: true, restartDomains: true },
    null,
  ],
  ['+ log', { log: true }, null],
];

const TABLE_3: readonly Version[] = [
  ['Basic', NO_IMPROVEMENTS, 0.056],
  ['+ NMI IPI', { nmiIpi: true }, 0.176],
  ['+ Ack interrupts', { ackInterrupts: true }, 0.486],
  ['+ Hypercall retry', { hypercallRetry: true }, 0.626],
  ['+ FixSP, NMI ack', { fixStackPointer: true, nmiAck: true }, 0.77],
  ['+ Reinitialize locks', { reinitLocks: true }, 0.958],
];

const TABLE_4: readonly Version[] = [
  ['Reinitialize locks', { resetPageCounter: false }, 0.902],
  ['+ Reset page counter', { resetPageCounter: true }, 0.943],
];

async function tabulate(
  laboratory: CampaignLaboratory,
  title: string,
  scenario: string,
  versions: readonly Version[],
): Promise<Table> {
  const rows: Cell[][] = [];
  let settings = PAPER;
  for (const [name, adds, paper] of [...versions, ...PAST_THE_PAPER]) {
    laboratory.progress(`${scenario}: ${name}`);
    settings = { ...settings, ...adds };
    const system = await build(laboratory, scenario, settings);
    const window = scenario === THREE_APP_VMS ? `..${beforeThirdVm(system).to}` : undefined;
    const { detected, recoveryRate } = await flipRegisters(laboratory, system, { window });
    rows.push([name, detected, recoveryRate, paper]);
  }
  return {
    title,
    columns: ['mechanism', integerColumn('detected'), percentColumn('recovered'), percentColumn('paper', true)],
    rows,
    chart: { kind: 'bar', x: 'mechanism', y: ['recovered', 'paper'], yLabel: 'of detected failures' },
    notes: ['Register faults while the kernel runs. The last two rows go past the paper.'],
  };
}

export async function oneAppVm(laboratory: CampaignLaboratory): Promise<Table[]> {
  return [await tabulate(laboratory, 'Table 3: successful recoveries on 1AppVM', ONE_APP_VM, TABLE_3)];
}

export async function threeAppVms(laboratory: CampaignLaboratory): Promise<Table[]> {
  return [await tabulate(laboratory, 'Table 4: successful recoveries on 3AppVM', THREE_APP_VMS, TABLE_4)];
}
