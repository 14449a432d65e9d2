// The shipped scenarios as they stand, with faults anywhere from the start of the workload to the probe.

import { type CampaignLaboratory, type Experiment, wilson } from '@faultline/platform/faults';
import { type Cell, integerColumn, percentColumn, type Table } from '@faultline/platform/system';
import {
  build,
  flipRegisters,
  NO_IMPROVEMENTS,
  ONE_APP_VM,
  PAPER,
  samplesOf,
  type Settings,
  THREE_APP_VMS,
} from './runs.js';

const TRIALS: readonly (readonly [name: string, settings: Settings | null, where: string, isLarge: boolean])[] = [
  ['bare kernel', null, 'kernel', true],
  ['no improvements', { ...PAPER, ...NO_IMPROVEMENTS }, 'kernel', true],
  ['default', {}, 'kernel', true],
  ['default', {}, 'system', true],
  ['microreset', { mode: 'microreset' }, 'kernel', false],
];

export async function recoveryRates(laboratory: CampaignLaboratory): Promise<Table[]> {
  const rows: Cell[][] = [];
  for (const scenario of [ONE_APP_VM, THREE_APP_VMS]) {
    for (const [name, settings, where, isLarge] of TRIALS) {
      laboratory.progress(`${scenario}: ${name}, in ${where}`);
      let whole = 0;
      const onExperiment = ({ detected, outcome }: Experiment): void => {
        if (detected && outcome === 'recovered') whole++;
      };
      const system = await build(laboratory, scenario, settings);
      const { detected, recoveryRate, unmaskedSurvivalRate } = await flipRegisters(laboratory, system, {
        where,
        samples: samplesOf(laboratory, isLarge),
        onExperiment,
      });
      rows.push([
        scenario,
        name,
        where,
        detected,
        recoveryRate,
        detected ? wilson(whole, detected) : null,
        unmaskedSurvivalRate,
      ]);
    }
  }
  const shares = ['recovered', 'with no VM lost', 'survived, of all not masked'].map((title) => percentColumn(title));
  return [
    {
      title: 'Recovery from register faults',
      columns: ['scenario', 'configuration', 'faults in', integerColumn('detected'), ...shares],
      rows,
      notes: [
        'The paper recovers from 95.8% on 1AppVM and 94.3% on 3AppVM, where 32.6% of its recoveries lose a VM. NiLiHype’s microreset recovers from over 88%.',
      ],
    },
  ];
}
