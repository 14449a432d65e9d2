import { lazyExperiment, type PaperExperiment } from '@faultline/platform/system';

export const EXPERIMENTS: readonly PaperExperiment[] = [
  lazyExperiment(
    'table-3',
    'The improvements one by one, on 1AppVM',
    async () => (await import('./improvements.js')).oneAppVm,
  ),
  lazyExperiment('table-4', 'The page counter, on 3AppVM', async () => (await import('./improvements.js')).threeAppVms),
  lazyExperiment(
    'table-5',
    'Faults spread evenly over the harts, or by kernel time',
    async () => (await import('./distribution.js')).distributions,
  ),
  lazyExperiment(
    'rates',
    'Recovery rates of the shipped scenarios',
    async () => (await import('./rates.js')).recoveryRates,
  ),
  lazyExperiment(
    'costs',
    'Recovery time, memory and fault-free overhead',
    async () => (await import('./costs.js')).costs,
  ),
];
