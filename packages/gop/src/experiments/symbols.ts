// Table 1: which data is behind the failures of the unprotected kernel.
import type { CampaignLaboratory } from '@faultline/platform/faults';
import { integerColumn, percentColumn, type Table } from '@faultline/platform/system';
import { Suite } from './suite.js';

const RANKS = 10;

export async function vulnerableSymbols(laboratory: CampaignLaboratory): Promise<Table[]> {
  const suite = Suite.of(laboratory);
  const tables: Table[] = [];
  for (const name of ['threads', 'mutex']) {
    const system = await laboratory.build(`gop/${name}`, { with: [] });
    const { vulnerable } = await suite.campaign(system, 'unprotected');
    tables.push({
      title: `gop/${name}: the ten most vulnerable symbols`,
      columns: ['Symbol', integerColumn('Bytes'), 'Disruptions', percentColumn('Share')],
      rows: vulnerable.data.slice(0, RANKS).map(({ name: symbol, failures, share }) => {
        const size = system.symbols.find(symbol)[0]?.size ?? null;
        return [symbol, size, failures, share];
      }),
    });
  }
  return tables;
}
