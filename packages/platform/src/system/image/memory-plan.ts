import { PAGE_BYTES, RAM_BASE } from '../../../guest/abi/index.js';
import { elfImageOf, type ElfImage, type ElfSegment, type Program, SECTION_NAMES } from '../../compiler/index.js';
import { alignUp } from '../../support/index.js';
import type { KernelPool, Region, SystemSymbol } from '../api/map.js';
import type { LocalSymbol } from './domain-program.js';

/** Whose memory something is, and what its regions and symbols are qualified with. */
export interface Holder extends Pick<Region, 'owner' | 'instance' | 'domain' | 'plugin'> {
  readonly qualifier: string;
}

const SECTION_CONTENT = { text: 'code', rodata: 'constants', data: 'data', bss: 'data', persistent: 'data' } as const;

/** Physical memory as it is handed out, from the base of RAM up, with all that the image says about it. */
export class MemoryPlan {
  readonly regions: Region[] = [];
  readonly symbols: SystemSymbol[] = [];
  readonly pools: KernelPool[] = [];
  readonly segments: ElfSegment[] = [];
  readonly lineTables = new Set<NonNullable<ElfImage['lineTables']>[number]>();
  /** Always the start of a page. */
  next = RAM_BASE;
  private readonly described = new Set<Program>();

  /** `plugins` are the names that count as a symbol's plugin. */
  constructor(private readonly plugins: readonly string[]) {}

  /** Whole pages, which start out as zeros. */
  take(bytes: number): number {
    const start = this.next;
    this.next += alignUp(bytes, PAGE_BYTES);
    return start;
  }

  describe(
    { qualifier, ...holder }: Holder,
    name: string,
    content: Region['content'],
    start: number,
    size: number,
    address = start,
  ): void {
    if (size > 0)
      this.regions.push({ name: `${qualifier}:${name}`, start, end: start + size, address, ...holder, content });
  }

  /** Takes and describes. */
  reserve(holder: Holder, name: string, content: Region['content'], bytes: number): number {
    const start = this.take(bytes);
    this.describe(holder, name, content, start, bytes);
    return start;
  }

  /** Read-only bytes that are used at their physical address. */
  fill(holder: Holder, name: string, start: number, bytes: Uint8Array): void {
    if (bytes.length === 0) return;
    this.describe(holder, name, 'constants', start, bytes.length);
    this.segments.push({ name: `.${name}`, physicalAddress: start, virtualAddress: start, bytes, flags: 'r' });
  }

  addSymbol({ qualifier, ...holder }: Holder, symbol: LocalSymbol, physicalAddress: number, isPlain = false): void {
    const { kind, address, size, className, owner = '' } = symbol;
    const name = isPlain ? symbol.name : `${qualifier}:${symbol.name}`;
    const plugin = this.plugins.includes(owner) ? owner : undefined;
    this.symbols.push({
      name,
      kind,
      address,
      physicalAddress,
      size,
      ...holder,
      ...(plugin && { plugin }),
      ...(className && { className }),
    });
  }

  /** Puts the monitor or a kernel at `start`, as one piece. */
  addProgram(holder: Holder, program: Program, start: number, isPlain: boolean): void {
    const shift = start - program.sections.text.address;
    for (const name of SECTION_NAMES) {
      const { address, size } = program.sections[name];
      this.describe(holder, name, SECTION_CONTENT[name], address + shift, size, address);
    }
    for (const symbol of program.symbols) this.addSymbol(holder, symbol, symbol.address + shift, isPlain);
    const { segments, lineTables } = elfImageOf(program, start);
    this.segments.push(...segments);
    if (!this.described.has(program)) this.lineTables.add(lineTables[0]);
    this.described.add(program);
  }
}
