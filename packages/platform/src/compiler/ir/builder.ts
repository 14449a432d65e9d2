import { foldBinary, foldLoad, storedValue } from './fold.js';
import { Block, type BinaryOp, type Body, constant, Node, type Op, type Position } from './ir.js';

/** Appends nodes to a body, folding as it goes. What is emitted where control cannot reach is thrown away. */
export class Builder {
  block = new Block();
  readonly body: Body = { blocks: [this.block] };
  position: Position | undefined;
  private variableCount = 0;

  get reachable(): boolean {
    return this.block.predecessors.length > 0 || this.block === this.body.blocks[0];
  }

  /** Continues in `block`, once all forward edges to it exist. Returns whether control can get there. */
  start(block: Block): boolean {
    this.block = block;
    if (this.reachable) this.body.blocks.push(block);
    return this.reachable;
  }

  emit(op: Op, args: Node[], value = 0, mnemonic = ''): Node {
    const node = new Node(op, args, this.position);
    node.value = value;
    node.mnemonic = mnemonic;
    this.block.nodes.push(node);
    return node;
  }

  readonly binary = (op: BinaryOp, a: Node, b: Node): Node =>
    foldBinary(op, a, b, this.binary) ?? this.emit(op, [a, b]);

  readonly immediate = (op: BinaryOp, a: Node, value: number): Node => this.binary(op, a, constant(value));

  load(mnemonic: string, address: Node): Node {
    return foldLoad(mnemonic, address) ?? this.emit('load', [address], 0, mnemonic);
  }

  store(mnemonic: string, address: Node, value: Node): void {
    this.emit('store', [address, storedValue(mnemonic, value)], 0, mnemonic);
  }

  machine(mnemonic: string, args: Node[] = [], value = 0): Node {
    return this.emit('machine', args, value, mnemonic);
  }

  newVariable(): number {
    return this.variableCount++;
  }

  get(variable: number): Node {
    return this.emit('get', [], variable);
  }

  set(variable: number, value: Node): void {
    this.emit('set', [value], variable);
  }

  private finish(exit: Node, successors: Block[]): void {
    if (this.reachable) {
      this.block.exit = exit;
      this.block.successors = successors;
      for (const successor of successors) successor.predecessors.push(this.block);
    }
    this.block = new Block();
  }

  jump(target: Block): void {
    this.finish(new Node('jump', [], this.position), [target]);
  }

  branch(condition: Node, whenSet: Block, whenZero: Block): void {
    const test =
      condition.op === 'const' || condition.op === 'address' ? this.immediate('ne', condition, 0) : condition;
    if (test.op === 'const' || whenSet === whenZero) this.jump(test.value === 0 ? whenZero : whenSet);
    else this.finish(new Node('branch', [test], this.position), [whenSet, whenZero]);
  }

  /** Goes on in a new block where the condition is not 0. */
  continueIf(condition: Node, otherwise: Block): void {
    const next = new Block();
    this.branch(condition, next, otherwise);
    this.start(next);
  }

  /** Goes to `targets[index]`. The index is in range. */
  table(index: Node, targets: Block[]): void {
    if (index.op === 'const' && this.reachable) return this.jump(targets[index.value]);
    const successors = [...new Set(targets)];
    const exit = new Node('table', [index], this.position);
    exit.cases = targets.map((target) => successors.indexOf(target));
    this.finish(exit, successors);
  }

  return(words: Node[]): void {
    this.finish(new Node('return', [...words], this.position), []);
  }

  unreachable(): void {
    this.finish(new Node('unreachable', [], this.position), []);
  }
}
