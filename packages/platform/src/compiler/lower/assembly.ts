// Functions whose body is an `asm` template.
import type { Routine } from '../model/routine.js';
import type { Unit } from '../model/unit.js';
import type { Expression } from '../riscv/assembler-operands.js';
import { assemble, type AssemblyLine } from '../riscv/assembler.js';
import type { Code } from '../riscv/emit.js';
import { CompileError, describeAt, fail } from '../source/diagnostic.js';
import { unwrapped } from '../source/syntax.js';
import { ts, type TS } from '../source/typescript.js';
import { noteEscape } from '../weave/accesses.js';
import { lowerExpression } from './expression.js';
import { Lowering } from './lowering.js';
import { placeOf } from './place.js';
import { knownInteger } from './value.js';

/** The template, if it is the routine's whole body. */
export function assemblyOf(unit: Unit, { declaration }: Routine): TS.TemplateLiteral | undefined {
  const body = declaration?.body;
  if (!body || ts.isConstructorDeclaration(declaration) || (ts.isBlock(body) && body.statements.length !== 1))
    return undefined;
  const only = ts.isBlock(body) ? body.statements[0] : body;
  const node = ts.isExpressionStatement(only) || ts.isReturnStatement(only) ? only.expression : only;
  return node && ts.isTaggedTemplateExpression(node) && unit.sources.intrinsicName(node.tag) === 'asm'
    ? node.template
    : undefined;
}

function substitute(cx: Lowering, expression: TS.Expression): Expression {
  const node = unwrapped(expression);
  const place =
    ts.isIdentifier(node) || ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node)
      ? placeOf(cx, node)
      : undefined;
  noteEscape(cx, place?.subject);
  const value = place?.address ? undefined : (place?.read() ?? lowerExpression(cx, node));
  const known = value && knownInteger(value);
  if (known !== undefined) return { value: Number(known) };
  const result = place?.address ?? value?.words[0];
  if (result?.op === 'const' || result?.op === 'address') return { symbol: result.symbol, value: result.value };
  return fail(node, 'a substitution must be a constant, a function or static data');
}

export function lowerAssembly(unit: Unit, routine: Routine, template: TS.TemplateLiteral): Code {
  const cx = Lowering.scratch(unit, routine.scope);
  const file = template.getSourceFile();
  const substitutions = new Map<string, Expression>();
  const lines: { text: string; start: number }[] = [];
  const append = (piece: TS.TemplateLiteralLikeNode): void => {
    let start = piece.getStart() + 1;
    const raw = file.text.slice(start, piece.end - (ts.isTemplateHead(piece) || ts.isTemplateMiddle(piece) ? 2 : 1));
    raw.split('\n').forEach((text, index) => {
      if (index === 0 && lines.length > 0) lines[lines.length - 1].text += text;
      else lines.push({ text, start: start + text.length - text.trimStart().length });
      start += text.length + 1;
    });
  };
  append(ts.isTemplateExpression(template) ? template.head : template);
  for (const span of ts.isTemplateExpression(template) ? template.templateSpans : []) {
    const value = substitute(cx, span.expression);
    const name = `$substitution${substitutions.size}`;
    substitutions.set(name, value);
    lines[lines.length - 1].text += value.symbol ? name : value.value < 0 ? `(${value.value})` : value.value;
    append(span.literal);
  }
  const located = lines.map(({ text, start }): AssemblyLine => ({
    text: text.replaceAll('\r', ''),
    position: unit.sources.positionOf(template, start),
    fail(message) {
      throw new CompileError(describeAt(file, start, Infinity, message));
    },
  }));
  return assemble(located, substitutions);
}
