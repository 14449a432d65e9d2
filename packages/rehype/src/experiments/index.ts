import type { CampaignLaboratory } from '@faultline/platform/faults';
import type { PaperExperiment, Table } from '@faultline/platform/system';

type Studies = Readonly<Record<string, (laboratory: CampaignLaboratory) => Promise<Table[]>>>;

/** The code of an experiment is loaded only when it runs. */
function lazily<Module extends Studies>(load: () => Promise<Module>, study: keyof Module): PaperExperiment['run'] {
  return async (laboratory: CampaignLaboratory) => (await load())[study](laboratory);
}

const improvements = (): Promise<typeof import('./improvements.js')> => import('./improvements.js');

export const EXPERIMENTS: readonly PaperExperiment[] = [
  { name: 'table-3', title: 'The improvements one by one, on 1AppVM', run: lazily(improvements, 'oneAppVm') },
  { name: 'table-4', title: 'The page counter, on 3AppVM', run: lazily(improvements, 'threeAppVms') },
  {
    name: 'table-5',
    title: 'Faults spread evenly over the harts, or by kernel time',
    run: lazily(() => import('./distribution.js'), 'distributions'),
  },
  {
    name: 'rates',
    title: 'Recovery rates of the shipped scenarios',
    run: lazily(() => import('./rates.js'), 'recoveryRates'),
  },
  {
    name: 'costs',
    title: 'Recovery time, memory and fault-free overhead',
    run: lazily(() => import('./costs.js'), 'costs'),
  },
];
