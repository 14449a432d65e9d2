// `switch`: a jump table where constant cases lie close together, else a binary search, else one test after another.
import type { Builder } from '../ir/builder.js';
import { Block, type Node } from '../ir/ir.js';
import { ts, type TS } from '../source/typescript.js';
import { compare } from './arithmetic.js';
import { lowerExpression } from './expression.js';
import type { Lowering } from './lowering.js';
import { lowerStatement, withTarget } from './statement.js';
import { knownInteger, type Value } from './value.js';

const LEAST_TABLE_CASES = 5;
const MOST_ENTRIES_A_CASE = 4;
const MOST_CHAINED_CASES = 3;

type Case = readonly [value: number, target: Block];

/** `cases` are sorted as signed words. */
function search(ir: Builder, value: Node, cases: readonly Case[], otherwise: Block): void {
  if (cases.length <= MOST_CHAINED_CASES) {
    for (const [match, target] of cases) ir.continueIf(ir.immediate('ne', value, match), target);
    return ir.jump(otherwise);
  }
  const first = cases[0][0];
  const span = cases[cases.length - 1][0] - first + 1;
  if (cases.length >= LEAST_TABLE_CASES && span <= cases.length * MOST_ENTRIES_A_CASE) {
    const [index, targets] = [ir.immediate('sub', value, first), new Map(cases)];
    ir.continueIf(ir.immediate('ltu', index, span), otherwise);
    return ir.table(
      index,
      Array.from({ length: span }, (_, offset) => targets.get(first + offset) ?? otherwise),
    );
  }
  const [middle, upper] = [cases.length >> 1, new Block()];
  ir.continueIf(ir.immediate('lt', value, cases[middle][0]), upper);
  search(ir, value, cases.slice(0, middle), otherwise);
  ir.start(upper);
  search(ir, value, cases.slice(middle), otherwise);
}

/** The cases by value, if all are constant words. The first of two equal ones counts. */
function constantCases(cx: Lowering, subject: Value, tests: readonly [TS.Expression, Block][]): Case[] | undefined {
  if (subject.type.kind !== 'integer' || subject.type.bits === 64) return undefined;
  const aside = cx.aside(false);
  const cases = new Map<number, Block>();
  for (const [test, target] of tests.toReversed()) {
    const value = lowerExpression(aside, test);
    const known = knownInteger(value);
    if (known === undefined || aside.ir.body.blocks.some(({ nodes }) => nodes.length > 0)) return undefined;
    compare(aside, '===', subject, value, test);
    cases.set(Number(BigInt.asIntN(32, known)), target);
  }
  return [...cases].sort(([a], [b]) => a - b);
}

export function lowerSwitch(cx: Lowering, node: TS.SwitchStatement): void {
  const { ir } = cx;
  const subject = lowerExpression(cx, node.expression);
  const { clauses } = node.caseBlock;
  const [blocks, end] = [clauses.map(() => new Block()), new Block()];
  const otherwise = blocks[clauses.findIndex(ts.isDefaultClause)] ?? end;
  const tests = clauses.flatMap((clause, i): [TS.Expression, Block][] =>
    ts.isCaseClause(clause) ? [[clause.expression, blocks[i]]] : [],
  );
  const cases = constantCases(cx, subject, tests);
  if (cases) search(ir, subject.words[0], cases, otherwise);
  else {
    for (const [test, target] of tests) {
      if (ir.reachable)
        ir.continueIf(compare(cx, '!==', subject, lowerExpression(cx, test, subject.type), test).words[0], target);
    }
    ir.jump(otherwise);
  }
  withTarget(cx, { labels: [], breakTo: end }, () => {
    clauses.forEach((clause, index) => {
      ir.jump(blocks[index]);
      ir.start(blocks[index]);
      for (const statement of clause.statements) lowerStatement(cx, statement);
    });
  });
  ir.jump(end);
  ir.start(end);
}
