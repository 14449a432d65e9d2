import { ByteWriter } from '../../support/byte-writer.js';

/** The part of WebAssembly's binary format that the translator uses. */
export const Op = {
  block: 0x02,
  loop: 0x03,
  if: 0x04,
  else: 0x05,
  end: 0x0b,
  br: 0x0c,
  brIf: 0x0d,
  brTable: 0x0e,
  return: 0x0f,
  unreachable: 0x00,
  callIndirect: 0x11,
  returnCallIndirect: 0x13,
  drop: 0x1a,
  select: 0x1b,
  localGet: 0x20,
  localSet: 0x21,
  localTee: 0x22,
  load: 0x28,
  load64: 0x29,
  loadF64: 0x2b,
  load8S: 0x2c,
  load8U: 0x2d,
  load16S: 0x2e,
  load16U: 0x2f,
  store: 0x36,
  store64: 0x37,
  storeF64: 0x39,
  store8: 0x3a,
  store16: 0x3b,
  const: 0x41,
  const64: 0x42,
  constF64: 0x44,
  eqz: 0x45,
  eq: 0x46,
  ne: 0x47,
  ltS: 0x48,
  ltU: 0x49,
  gtS: 0x4a,
  gtU: 0x4b,
  geS: 0x4e,
  geU: 0x4f,
  add: 0x6a,
  sub: 0x6b,
  mul: 0x6c,
  divS: 0x6d,
  divU: 0x6e,
  remS: 0x6f,
  remU: 0x70,
  and: 0x71,
  or: 0x72,
  xor: 0x73,
  shl: 0x74,
  shrS: 0x75,
  shrU: 0x76,
  add64: 0x7c,
  mul64: 0x7e,
  shrU64: 0x88,
  subF64: 0xa1,
  divF64: 0xa3,
  wrap: 0xa7,
  extendS: 0xac,
  extendU: 0xad,
  truncF64: 0xb0,
  convertF64: 0xb7,
} as const;

export const I32 = 0x7f;
const NO_RESULT = 0x40;

/** Anything that is unique among the open blocks. */
export type Label = number | string;

/** Writes a function body, and works out branch depths from labels. */
export class Code {
  readonly bytes = new ByteWriter();
  private readonly open: (Label | undefined)[] = [];
  private readonly levels = new Map<Label, number>();

  op(opcode: number): this {
    this.bytes.byte(opcode);
    return this;
  }

  indexed(opcode: number, index: number): this {
    this.bytes.byte(opcode).unsignedLeb(index);
    return this;
  }

  get(local: number): this {
    return this.indexed(Op.localGet, local);
  }

  set(local: number): this {
    return this.indexed(Op.localSet, local);
  }

  tee(local: number): this {
    return this.indexed(Op.localTee, local);
  }

  constant(value: number, opcode: number = Op.const): this {
    this.bytes.byte(opcode).signedLeb(value | 0);
    return this;
  }

  constantF64(value: number): this {
    this.bytes.byte(Op.constF64).bytes(new Uint8Array(Float64Array.of(value).buffer));
    return this;
  }

  /** Applies a binary operator to the top of the stack and a constant. */
  with(opcode: number, value: number): this {
    return this.constant(value).op(opcode);
  }

  memory(opcode: number, offset: number): this {
    this.bytes.byte(opcode).byte(0).unsignedLeb(offset);
    return this;
  }

  /** Pushes the word at a fixed address. */
  loadAt(address: number): this {
    return this.constant(0).memory(Op.load, address);
  }

  storeAt(address: number, pushValue: () => void): this {
    this.constant(0);
    pushValue();
    return this.memory(Op.store, address);
  }

  begin(opcode: number, label?: Label, result: number = NO_RESULT): this {
    this.bytes.byte(opcode).byte(result);
    if (label !== undefined) this.levels.set(label, this.open.length);
    this.open.push(label);
    return this;
  }

  end(): this {
    const label = this.open.pop();
    if (label !== undefined) this.levels.delete(label);
    return this.op(Op.end);
  }

  isOpen(label: Label): boolean {
    return this.levels.has(label);
  }

  branch(label: Label, opcode: number = Op.br): this {
    return this.indexed(opcode, this.depthOf(label));
  }

  branchTable(labels: readonly Label[], otherwise: Label): this {
    this.indexed(Op.brTable, labels.length);
    for (const label of [...labels, otherwise]) this.bytes.unsignedLeb(this.depthOf(label));
    return this;
  }

  private depthOf(label: Label): number {
    const level = this.levels.get(label);
    if (level === undefined) throw new Error(`the translator branched to ${label}, which is not open`);
    return this.open.length - 1 - level;
  }
}

/** Counts of parameters and results, all of them i32. */
export type Signature = readonly [parameters: number, results: number];

export interface ModuleShape {
  /** The function has the first of these. */
  readonly signatures: readonly Signature[];
  readonly locals: number;
}

const HEADER = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const Section = { type: 1, import: 2, function: 3, export: 7, code: 10 } as const;

/** For the short vectors of the header, whose length fits a byte. */
function vector(items: readonly number[]): number[] {
  return [items.length, ...items];
}

function name(text: string): number[] {
  return vector([...Buffer.from(text)]);
}

/** A module that imports `host.memory` and `host.table`, and exports its one function as `run`. */
export function encodeModule(shape: ModuleShape, code: Code): Uint8Array<ArrayBuffer> {
  const values = (count: number): number[] => vector(new Array<number>(count).fill(I32));
  const types = shape.signatures.flatMap(([parameters, results]) => [0x60, ...values(parameters), ...values(results)]);
  const memory = [...name('host'), ...name('memory'), 2, 0, 0];
  const table = [...name('host'), ...name('table'), 1, 0x70, 0, 0];
  const locals = [1, shape.locals, I32];
  const bodyBytes = locals.length + code.bytes.length + 1;
  const head = new ByteWriter().u8(1).unsignedLeb(bodyBytes).bytes(locals);
  return new ByteWriter()
    .bytes(HEADER)
    .u8(Section.type, ...vector([shape.signatures.length, ...types]))
    .u8(Section.import, ...vector([2, ...memory, ...table]))
    .u8(Section.function, ...vector([1, 0]))
    .u8(Section.export, ...vector([1, ...name('run'), 0, 0]))
    .u8(Section.code)
    .unsignedLeb(head.length + code.bytes.length + 1)
    .bytes(head.finish())
    .bytes(code.bytes.finish())
    .u8(Op.end)
    .finish();
}
