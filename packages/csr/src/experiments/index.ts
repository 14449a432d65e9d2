import { lazyExperiment, type PaperExperiment } from '@faultline/platform/system';

export const EXPERIMENTS: readonly PaperExperiment[] = [
  lazyExperiment('table-1', 'Recovery periods T_q and T_e', async () => (await import('./periods.js')).recoveryPeriods),
  lazyExperiment('table-2', 'Recovery rates', async () => (await import('./survival.js')).survivalByMode),
  lazyExperiment('figure-7', 'Failures by the lock held', async () => (await import('./survival.js')).failuresByLock),
  lazyExperiment('table-4', 'Commit and fall-back rates', async () => (await import('./elision.js')).commitRates),
  lazyExperiment('timelines', 'Run queues over time', async () => (await import('./cascades.js')).timelines),
  lazyExperiment('cascades', 'A second failure during a recovery', async () => (await import('./cascades.js')).sweep),
  lazyExperiment('attrition', 'Down to the last hart', async () => (await import('./attrition.js')).attrition),
  lazyExperiment('vms', 'Virtual machines', async () => (await import('./virtual-machines.js')).virtualMachines),
  lazyExperiment('overhead', 'Fault-free overhead', async () => (await import('./overhead.js')).overhead),
];
