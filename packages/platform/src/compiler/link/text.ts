// Lays out and encodes the text section. Every jump starts in its shortest form and grows until all of them reach.
import { InputError } from '../../support/index.js';
import { ByteWriter } from '../../support/byte-writer.js';
import { alignUp } from '../../support/numbers.js';
import type { LinkSymbol } from '../ir/ir.js';
import type { LineRow } from '../program.js';
import { compress } from '../riscv/compress.js';
import { encode } from '../riscv/encode.js';
import { fitsSigned, highPart, instruction, type Instruction, lowPart, OPPOSITE_BRANCH } from '../riscv/instruction.js';

export type Addresses = Map<LinkSymbol, number>;

/** What `jal` reaches. */
const LARGEST_TEXT_BYTES = 1 << 20;
const COMPRESSED_NOP = 0x0001;
const BRANCH_BITS = 13;
/** A branch that does not reach becomes the opposite branch over a `jal`. */
const FAR_BRANCH_BYTES = 8;

function isJump({ op }: Instruction): boolean {
  return op === 'jal' || op in OPPOSITE_BRANCH;
}

function leastSize(item: Instruction): number {
  if (item.op === 'label' || item.op === 'align') return 0;
  if (item.op === 'data') return item.rs1;
  if (item.uncompressed || (item.target && !isJump(item))) return 4;
  return compress(item, item.target ? 0 : item.imm) === undefined ? 4 : 2;
}

export function addressIn(addresses: Addresses, symbol: LinkSymbol): number {
  const address = addresses.get(symbol);
  if (address === undefined) throw new Error(`${symbol.name || 'a label'} was never placed`);
  return address;
}

export class Text {
  endAddress = 0;
  private readonly sizes: number[];
  private readonly starts: number[] = [];

  /** Enters the address of every label into `addresses`. */
  constructor(
    private readonly items: readonly Instruction[],
    private readonly baseAddress: number,
    private readonly addresses: Addresses,
  ) {
    this.sizes = items.map(leastSize);
    do this.place();
    while (this.growJumps());
    const size = this.endAddress - baseAddress;
    if (size > LARGEST_TEXT_BYTES)
      throw new InputError(`the program has ${size} bytes of code, and the limit is 1 MiB`);
  }

  private place(): void {
    let address = this.baseAddress;
    this.items.forEach(({ op, imm, target }, index) => {
      if (op === 'label' && target) this.addresses.set(target, address);
      if (op === 'align') this.sizes[index] = alignUp(address, imm) - address;
      this.starts[index] = address;
      address += this.sizes[index];
    });
    this.endAddress = address;
  }

  private growJumps(): boolean {
    let grown = false;
    this.items.forEach((item, index) => {
      if (!item.target || !isJump(item)) return;
      if (!this.addresses.has(item.target))
        throw new InputError(`assembly jumps to ${item.target.name}, which is not code`);
      const distance = this.immediate(item, this.starts[index]);
      let size = this.sizes[index];
      if (size === 2 && compress(item, distance) === undefined) size = 4;
      if (item.op !== 'jal' && !fitsSigned(distance, BRANCH_BITS)) size = FAR_BRANCH_BYTES;
      grown ||= size > this.sizes[index];
      this.sizes[index] = size;
    });
    return grown;
  }

  private immediate(item: Instruction, address: number): number {
    if (!item.target) return item.imm;
    const value =
      addressIn(this.addresses, item.target) + item.imm - (item.anchor ? addressIn(this.addresses, item.anchor) : 0);
    if (item.op === 'data') return value;
    if (isJump(item)) return value - address;
    return item.op === 'lui' || item.op === 'auipc' ? highPart(value) : lowPart(value);
  }

  /** Once data has its addresses too. */
  encode(): Uint8Array {
    const out = new ByteWriter();
    this.items.forEach((item, index) => {
      const size = this.sizes[index];
      if (size === 0) return;
      const imm = this.immediate(item, this.starts[index]);
      if (item.op === 'align') for (let filled = 0; filled < size; filled += 2) out.u16(COMPRESSED_NOP);
      else if (size === 2) out.u16(item.op === 'data' ? imm : (compress(item, imm) ?? 0));
      else if (size === 4) out.u32(item.op === 'data' ? imm : encode(item, imm));
      else
        out.u32(
          encode({ ...item, op: OPPOSITE_BRANCH[item.op] }, FAR_BRANCH_BYTES),
          encode(instruction('jal'), imm - 4),
        );
    });
    return out.finish();
  }

  lines(): LineRow[] {
    const rows: LineRow[] = [];
    this.items.forEach(({ position }, index) => {
      const last = rows.at(-1);
      if (!position || this.sizes[index] === 0 || (last?.line === position.line && last.file === position.file)) return;
      rows.push({ address: this.starts[index], ...position });
    });
    return rows;
  }
}
