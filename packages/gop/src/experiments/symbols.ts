// Table 1: which data is behind the failures of the unprotected kernel.
import type { CampaignLaboratory, Site } from '@faultline/platform/faults';
import { REGISTER_NAMES } from '@faultline/platform/machine';
import type { System, Table } from '@faultline/platform/system';
import { Suite } from './suite.js';

const RANKS = 10;
const PAGE_BYTES = 4096;
const [RA, A0, A1] = ['ra', 'a0', 'a1'].map((name) => REGISTER_NAMES.findIndex((other) => other === name));

interface Block {
  readonly cycle: number;
  readonly address: number;
  readonly size: number;
  readonly allocator: string;
}

/** The kernel's pool has no symbols. A fault-free run shows who allocated each block, and which pages the MMU reads. */
function poolNamer(system: System): (site: Site) => string {
  const machine = system.createMachine();
  const allocate = system.symbols.resolve('Heap.allocate').address;
  const [blocks, tablePages] = [[] as Block[], new Set<number>()];
  const calls = new Map<number, { returnAddress: number; size: number }>();
  machine.observe({
    instruction(hart, cycle, pc) {
      const read = (register: number): number => machine.harts[hart].readRegister(register);
      const call = calls.get(hart);
      if (pc === allocate) calls.set(hart, { returnAddress: read(RA), size: read(A1) });
      else if (pc === call?.returnAddress && calls.delete(hart)) {
        blocks.push({
          cycle,
          address: read(A0),
          size: call.size,
          allocator: system.symbols.at(pc, hart)?.name ?? 'the kernel',
        });
      }
    },
    memoryRead(_hart, _cycle, address, _length, source) {
      if (source === 'walk') tablePages.add(Math.floor(address / PAGE_BYTES));
    },
  });
  system.run(machine);
  return ({ address = 0, cycle, data = 'unknown' }) => {
    if (system.regionAt(address)?.content !== 'pool') return data;
    const block = blocks.findLast(
      (each) => each.cycle <= cycle && address >= each.address && address < each.address + each.size,
    );
    if (block) return `heap, from ${block.allocator}`;
    return tablePages.has(Math.floor(address / PAGE_BYTES)) ? 'page tables' : 'frame table and free blocks';
  };
}

export async function vulnerableSymbols(laboratory: CampaignLaboratory): Promise<Table[]> {
  const tables: Table[] = [];
  for (const name of ['threads', 'mutex']) {
    const system = await laboratory.build(`gop/${name}`, { with: [] });
    const nameOf = poolNamer(system);
    const counts = new Map<string, number>();
    laboratory.progress(`gop/${name}: unprotected`);
    const { faultSpace, samples, outcomes } = await laboratory.campaign(system, {
      ...Suite.of(laboratory).settingsFor(system),
      onExperiment({ outcome, site }) {
        if (site && outcome !== 'masked') counts.set(nameOf(site), (counts.get(nameOf(site)) ?? 0) + 1);
      },
    });
    const ranked = [...counts].sort(([, a], [, b]) => b - a).slice(0, RANKS);
    tables.push({
      title: `gop/${name}: the ten most vulnerable symbols`,
      columns: ['Symbol', { title: 'Bytes', format: 'integer' }, 'Disruptions', { title: 'Share', format: 'percent' }],
      rows: ranked.map(([symbol, count]) => {
        const size = system.symbols.find(symbol)[0]?.size ?? null;
        return [symbol, size, (count * faultSpace) / samples, count / (samples - outcomes.masked)];
      }),
    });
  }
  return tables;
}
