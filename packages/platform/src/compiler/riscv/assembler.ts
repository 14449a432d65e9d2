// The assembler for `asm` templates: lines, labels and directives.
import type { LinkSymbol, Position } from '../ir/ir.js';
import { suggestion } from '../source/diagnostic.js';
import { parseInstruction, splitStatement } from './assembler-instructions.js';
import { AssemblyError, type Expression, parseConstant, parseExpression } from './assembler-operands.js';
import type { Code } from './emit.js';
import { instruction, type Instruction, label, withTarget } from './instruction.js';

export interface AssemblyLine {
  readonly text: string;
  readonly position: Position;
  /** Reports a mistake in this line. */
  readonly fail: (message: string) => never;
}

const LABEL = /^([\w.$]+):\s*/;
const DATA_BYTES: Readonly<Record<string, number>> = { '.word': 4, '.half': 2 };
const LARGEST_ALIGNMENT = 4096;
/** Trap vectors need it. */
const LEAST_ALIGNMENT = 4;

interface Statement {
  readonly line: AssemblyLine;
  readonly text: string;
  readonly defines?: LinkSymbol;
}

function statementsOf(lines: readonly AssemblyLine[]): Statement[] {
  const statements: Statement[] = [];
  const uncommented = lines
    .map((line) => line.text)
    .join('\n')
    .replace(/\/\*[^]*?\*\/|(#|\/\/).*/g, (comment) => comment.replace(/.+/g, ' '));
  uncommented.split('\n').forEach((whole, index) => {
    const line = lines[index];
    for (let text of whole.split(';').map((part) => part.trim())) {
      for (let match = LABEL.exec(text); match; match = LABEL.exec(text)) {
        statements.push({ line, text: '', defines: { name: match[1] } });
        text = text.slice(match[0].length);
      }
      if (text !== '') statements.push({ line, text });
    }
  });
  return statements;
}

class Assembler {
  readonly instructions: Instruction[] = [];
  alignment = LEAST_ALIGNMENT;
  /** Whether to compress, with the settings saved by `.option push` below it. */
  private readonly compressing = [true];
  private index = 0;

  constructor(
    private readonly statements: readonly Statement[],
    private readonly substitutions: ReadonlyMap<string, Expression>,
  ) {}

  private readonly lookup = (name: string): Expression => {
    const substituted = this.substitutions.get(name);
    if (substituted) return substituted;
    const [, number, direction] = /^(\d+)([bf])$/.exec(name) ?? [];
    const labels = this.statements.map((statement) => statement.defines);
    const candidates =
      direction === 'b' ? labels.slice(0, this.index).reverse() : labels.slice(direction ? this.index : 0);
    const symbol = candidates.find((candidate) => candidate?.name === (number ?? name));
    if (symbol) return { symbol, value: 0 };
    throw new AssemblyError(`unknown label "${name}"; write \${${name}} for a function, static data or a constant`);
  };

  private directive(name: string, operands: string[]): Instruction[] {
    const [first = ''] = operands;
    if (name in DATA_BYTES) {
      const bits = 8 * DATA_BYTES[name];
      return operands.map((operand) => {
        const { symbol, value } = parseExpression(operand, this.lookup);
        if (!symbol || bits < 32) parseConstant(operand, this.lookup, -(2 ** (bits - 1)), 2 ** bits - 1);
        return withTarget(instruction('data', 0, DATA_BYTES[name], 0, value), symbol);
      });
    }
    if (name === '.balign' || name === '.align' || name === '.p2align') {
      const value = parseConstant(
        first,
        this.lookup,
        0,
        name === '.balign' ? LARGEST_ALIGNMENT : Math.log2(LARGEST_ALIGNMENT),
      );
      const bytes = name === '.balign' ? value : 2 ** value;
      if (!Number.isInteger(Math.log2(bytes))) throw new AssemblyError('an alignment is a power of two');
      this.alignment = Math.max(this.alignment, bytes);
      return [instruction('align', 0, 0, 0, bytes)];
    }
    const known = ['.word', '.half', '.balign', '.align', '.p2align', '.option'];
    if (name !== '.option') throw new AssemblyError(`unknown directive "${name}"${suggestion(name, known)}`);
    if (first === 'push') this.compressing.unshift(this.compressing[0]);
    else if (first === 'pop' && this.compressing.length > 1) this.compressing.shift();
    else if (first === 'rvc' || first === 'norvc') this.compressing[0] = first === 'rvc';
    else throw new AssemblyError('.option takes rvc, norvc, push, or pop after a push');
    return [];
  }

  private statement({ text, defines }: Statement): Instruction[] {
    if (defines) {
      const first = this.statements.find((other) => other.defines?.name === defines.name)?.defines;
      if (first !== defines && !/^\d+$/.test(defines.name))
        throw new AssemblyError(`label "${defines.name}" is defined twice`);
      return [label(defines)];
    }
    const [name, operands] = splitStatement(text);
    return name.startsWith('.') ? this.directive(name, operands) : parseInstruction(name, operands, this.lookup);
  }

  run(): void {
    for (const [index, statement] of this.statements.entries()) {
      this.index = index;
      try {
        for (const made of this.statement(statement)) {
          this.instructions.push({ ...made, position: statement.line.position, uncompressed: !this.compressing[0] });
        }
      } catch (error) {
        if (error instanceof AssemblyError) statement.line.fail(error.message);
        throw error;
      }
    }
  }
}

/** `substitutions` gives the meaning of names that the lines use beside their own labels. */
export function assemble(lines: readonly AssemblyLine[], substitutions: ReadonlyMap<string, Expression>): Code {
  const assembler = new Assembler(statementsOf(lines), substitutions);
  assembler.run();
  return { instructions: assembler.instructions, tables: [], alignment: assembler.alignment };
}
