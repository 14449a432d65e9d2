// Each bit of some kernel objects, with their redundancy and synchronisation words, flipped while every thread sleeps.
import type { CampaignLaboratory } from '@faultline/platform/faults';
import { type Cell, integerColumn, type Table } from '@faultline/platform/system';
import { CODES } from '../codes.js';

const OBJECTS = { full: 'instance,frames,unboundWork', quick: 'instance' };
const ASLEEP_CYCLE = 5_000_000;

export async function everyFlip(laboratory: CampaignLaboratory): Promise<Table[]> {
  const where = laboratory.quick ? OBJECTS.quick : OBJECTS.full;
  const window = `${ASLEEP_CYCLE}..${ASLEEP_CYCLE + 1}`;
  const rows: Cell[][] = [];
  for (const code of [undefined, ...CODES]) {
    laboratory.progress(code ?? 'unprotected');
    const system = await laboratory.build('gop/timeout', code ? { set: { 'gop.code': code } } : { with: [] });
    const { faultSpace, outcomes } = await laboratory.campaign(system, {
      faults: 'mem',
      where,
      window,
      exhaustive: true,
    });
    const { masked, recovered, stopped } = outcomes;
    rows.push([code ?? 'none', faultSpace, masked, recovered, stopped, faultSpace - masked - recovered - stopped]);
  }
  const counts = ['Bits', 'Masked', 'Corrected', 'Stopped', 'Failed'];
  return [
    {
      title: `gop/timeout: every bit of ${where}`,
      columns: ['Code', ...counts.map(integerColumn)],
      rows,
      notes: ['A flip is masked in a dirty flag, a version tag, or a copy that is overwritten or never needed.'],
    },
  ];
}
