import type { CampaignLaboratory } from '@faultline/platform/faults';
import type { PaperExperiment, Table } from '@faultline/platform/system';

type Study = (laboratory: CampaignLaboratory) => Promise<Table[]>;

/** Every run loads the plugin, and few of them need an experiment's code. */
function experiment(name: string, title: string, load: () => Promise<Study>): PaperExperiment {
  return { name, title, run: async (laboratory: CampaignLaboratory) => (await load())(laboratory) };
}

export const EXPERIMENTS: readonly PaperExperiment[] = [
  experiment('table-1', 'Recovery periods T_q and T_e', async () => (await import('./periods.js')).recoveryPeriods),
  experiment('table-2', 'Recovery rates', async () => (await import('./survival.js')).survivalByMode),
  experiment('figure-7', 'Failures by the lock held', async () => (await import('./survival.js')).failuresByLock),
  experiment('table-4', 'Commit and fall-back rates', async () => (await import('./elision.js')).commitRates),
  experiment('timelines', 'Run queues over time', async () => (await import('./cascades.js')).timelines),
  experiment('cascades', 'A second failure during a recovery', async () => (await import('./cascades.js')).sweep),
  experiment('attrition', 'Down to the last hart', async () => (await import('./attrition.js')).attrition),
  experiment('vms', 'Virtual machines', async () => (await import('./virtual-machines.js')).virtualMachines),
  experiment('overhead', 'Fault-free overhead', async () => (await import('./overhead.js')).overhead),
];
