// What each part of the plugin costs when nothing fails.

import { type CampaignLaboratory, overheadOf, runLengths } from '@faultline/platform/faults';
import { type Cell, percentColumn, type Table } from '@faultline/platform/system';

const SCENARIOS = ['platform/smp', 'csr/compute', 'csr/threads', 'csr/io', 'csr/vms'];
const VARIANTS = ['fdu=software', 'fdu=device', 'htm=true'];
const SEEDS = { full: 64, quick: 16 };

export async function overhead(laboratory: CampaignLaboratory): Promise<Table[]> {
  const seeds = laboratory.quick ? SEEDS.quick : SEEDS.full;
  const rows: Cell[][] = [];
  for (const target of SCENARIOS) {
    laboratory.progress(target);
    const bare = runLengths(await laboratory.build(target, { with: [] }), seeds);
    for (const variant of VARIANTS) {
      const guarded = runLengths(await laboratory.build(target, { with: ['csr'], set: [`csr.${variant}`] }), seeds);
      const { cycles, instructions } = overheadOf(bare, guarded);
      rows.push([target, variant, cycles, instructions]);
    }
  }
  const columns = ['scenario', 'option', percentColumn('cycles'), percentColumn('instructions')];
  return [{ title: `Fault-free overhead against the bare kernel, over ${seeds} seeds`, columns, rows }];
}
