// Section 7.2.3: a core that dies takes only its own virtual machine with it.

import { type CampaignLaboratory, type Experiment, wilson } from '@faultline/platform/faults';
import { type Cell, percentColumn, type Table } from '@faultline/platform/system';
import { killCores, samplesOf } from './runs.js';

/** A run on 16 harts is dear, and the paper makes one. */
const VM_SHARE = 0.1;

export async function virtualMachines(laboratory: CampaignLaboratory): Promise<Table[]> {
  const samples = Math.ceil(samplesOf(laboratory) * VM_SHARE);
  const rows: Cell[][] = [];
  for (const plugin of ['none', 'csr']) {
    laboratory.progress(`csr/vms with ${plugin}`);
    const system = await laboratory.build('csr/vms', { with: [plugin] });
    const isContained = ({ survived, lost, site }: Experiment): boolean => {
      const own = system.scenario.domains.find(({ harts, probe }) => !probe && harts.includes(site?.hart ?? -1));
      return survived && lost.every((name) => name === own?.name);
    };
    const runs = await killCores(laboratory, system, { where: 'user', samples }, isContained);
    rows.push([
      plugin,
      wilson(runs.filter(Boolean).length, runs.length),
      plugin === 'csr' ? 'one of four' : 'all four',
    ]);
  }
  const columns = [
    'plugins',
    percentColumn('only the VM on the dead core is lost'),
    { title: 'VMs lost', paper: true },
  ];
  return [{ title: 'Four virtual machines, each pinned to a socket', columns, rows }];
}
