// The intermediate representation: blocks of operations on 32-bit words, in SSA form once `buildSsa` has run.
// A node is both an operation and its result. Constants and addresses belong to no block.

export type CompareOp = 'eq' | 'ne' | 'lt' | 'ge' | 'ltu' | 'geu';
type MultiplyOp = 'mul' | 'mulhu' | 'div' | 'divu' | 'rem' | 'remu';
export type BinaryOp = 'add' | 'sub' | 'and' | 'or' | 'xor' | 'sll' | 'srl' | 'sra' | MultiplyOp | CompareOp;
type FloatingOp = 'const' | 'address' | 'slot';
type EffectOp = 'load' | 'store' | 'call' | 'machine';
type ExitOp = 'jump' | 'branch' | 'table' | 'return' | 'unreachable';
/** `get` and `set` reach numbered variables, before SSA. `high` is the second result word of a call. */
export type Op = BinaryOp | FloatingOp | EffectOp | ExitOp | 'param' | 'phi' | 'get' | 'set' | 'high';

export const WORD_BYTES = 4;

/** Anything to which the linker gives an address. */
export interface LinkSymbol {
  readonly name: string;
  /** No other distinct symbol has its address. */
  readonly distinct?: boolean;
  /** What a load of `size` bytes finds, where that can never change. */
  constantAt?(offset: number, size: number): Node | undefined;
}

/** Room in a stack frame. */
export interface Slot {
  readonly size: number;
  readonly alignment: number;
}

export interface Position {
  readonly file: string;
  readonly line: number;
}

export class Node {
  /** A constant, an offset from `symbol` or `slot`, or the number of a parameter, variable or CSR. */
  value = 0;
  symbol: LinkSymbol | undefined;
  slot: Slot | undefined;
  /** The instruction, for `load`, `store` and `machine`. */
  mnemonic = '';
  /** For `table`: the index of the successor for each value. */
  cases: readonly number[] | undefined;
  /** Set by a pass that has found a better node. Uses are redirected by `resolveArguments`. */
  replacement: Node | undefined;

  constructor(
    readonly op: Op,
    public args: Node[] = [],
    readonly position?: Position,
  ) {}
}

/** No two edges join the same pair of blocks. A phi has one argument for each predecessor, in order. */
export class Block {
  phis: Node[] = [];
  nodes: Node[] = [];
  exit = new Node('unreachable');
  /** For a `branch`: where a non-zero condition leads, then where zero does. */
  successors: Block[] = [];
  predecessors: Block[] = [];
}

/** A function's blocks in the order of the source, the entry first. */
export interface Body {
  blocks: Block[];
}

export const NEGATED: Readonly<Record<CompareOp, CompareOp>> = {
  eq: 'ne',
  ne: 'eq',
  lt: 'ge',
  ge: 'lt',
  ltu: 'geu',
  geu: 'ltu',
};
const ARITHMETIC = [
  'add',
  'sub',
  'and',
  'or',
  'xor',
  'sll',
  'srl',
  'sra',
  'mul',
  'mulhu',
  'div',
  'divu',
  'rem',
  'remu',
];
const BINARY = new Set([...ARITHMETIC, ...Object.keys(NEGATED)]);

export function isBinary(op: Op): op is BinaryOp {
  return BINARY.has(op);
}

export function isCompare(op: Op): op is CompareOp {
  return op in NEGATED;
}

export function isFloating(node: Node): boolean {
  return node.op === 'const' || node.op === 'address' || node.op === 'slot';
}

/** Loads count: other harts and devices share memory, so every access happens. */
export function hasEffect(node: Node): boolean {
  return node.op === 'load' || node.op === 'store' || node.op === 'call' || node.op === 'machine';
}

export function constant(value: number): Node {
  const node = new Node('const');
  node.value = value | 0;
  return node;
}

export function addressOf(symbol: LinkSymbol, offset = 0): Node {
  const node = new Node('address');
  node.symbol = symbol;
  node.value = offset | 0;
  return node;
}

export function slotAddress(slot: Slot, offset = 0): Node {
  const node = new Node('slot');
  node.slot = slot;
  node.value = offset | 0;
  return node;
}

export function isSame(a: Node, b: Node): boolean {
  return (
    a === b || (isFloating(a) && a.op === b.op && a.value === b.value && a.symbol === b.symbol && a.slot === b.slot)
  );
}

export function resolved(node: Node): Node {
  while (node.replacement) node = node.replacement;
  return node;
}

export function forEachNode(body: Body, visit: (node: Node, block: Block) => void): void {
  for (const block of body.blocks) {
    for (const node of block.phis) visit(node, block);
    for (const node of block.nodes) visit(node, block);
    visit(block.exit, block);
  }
}

/** Redirects every use of a replaced node, and drops those nodes. */
export function resolveArguments(body: Body): void {
  for (const block of body.blocks) {
    block.phis = block.phis.filter((node) => !node.replacement);
    block.nodes = block.nodes.filter((node) => !node.replacement);
  }
  forEachNode(body, ({ args }) => {
    for (let i = 0; i < args.length; i++) args[i] = resolved(args[i]);
  });
}
