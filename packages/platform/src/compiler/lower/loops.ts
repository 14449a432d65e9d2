// Loops. The condition is lowered twice, before the loop and at its end, so that each round takes one branch.
import { Block } from '../ir/ir.js';
import { strideOf } from '../model/layout.js';
import { VOID } from '../model/types.js';
import { fail } from '../source/diagnostic.js';
import { nameOf } from '../source/syntax.js';
import { ts, type TS } from '../source/typescript.js';
import { watchedPlace } from '../weave/accesses.js';
import { branchOn } from './condition.js';
import { forEachElement } from './construct.js';
import { convert } from './convert.js';
import { localType } from './evaluate.js';
import { lowerExpression } from './expression.js';
import type { Lowering } from './lowering.js';
import { elementPlace } from './memory.js';
import { lowerDeclarations, lowerStatement, withTarget } from './statement.js';

function lowerRound(cx: Lowering, body: TS.Statement, labels: readonly string[], breakTo: Block): void {
  const continueTo = new Block();
  withTarget(cx, { labels, breakTo, continueTo }, () => lowerStatement(cx, body));
  cx.ir.jump(continueTo);
  cx.ir.start(continueTo);
}

export function lowerLoop(
  cx: Lowering,
  node: TS.ForStatement | TS.WhileStatement | TS.DoStatement,
  labels: readonly string[],
): void {
  const header = ts.isForStatement(node) ? node : undefined;
  const condition = ts.isForStatement(node) ? node.condition : node.expression;
  const [entry, top, end] = [new Block(), new Block(), new Block()];
  const test = (whenTrue: Block): void => {
    if (!condition || !cx.ir.reachable) return cx.ir.jump(whenTrue);
    cx.at(condition);
    branchOn(cx, condition, whenTrue, end);
  };
  if (header?.initializer && ts.isVariableDeclarationList(header.initializer))
    lowerDeclarations(cx, header.initializer);
  else if (header?.initializer) lowerExpression(cx, header.initializer as TS.Expression, VOID);
  if (ts.isDoStatement(node)) cx.ir.jump(entry);
  else test(entry);
  cx.ir.start(entry);
  cx.ir.jump(top);
  cx.ir.start(top);
  lowerRound(cx, node.statement, labels, end);
  if (header?.incrementor && cx.ir.reachable) {
    cx.at(header.incrementor);
    lowerExpression(cx, header.incrementor, VOID);
  }
  test(top);
  cx.ir.start(end);
}

export function lowerForOf(cx: Lowering, node: TS.ForOfStatement, labels: readonly string[]): void {
  const { type, words, subject } = lowerExpression(cx, node.expression);
  if (type.kind !== 'pointer' || type.length === undefined) {
    fail(node.expression, 'for...of needs an array whose length is known from its declaration; count with an index');
  }
  if (!ts.isVariableDeclarationList(node.initializer))
    fail(node.initializer, 'declare the variable here, with "const"');
  const [declaration] = node.initializer.declarations;
  nameOf(declaration);
  const end = new Block();
  forEachElement(cx, words[0], type.length, strideOf(type), (address) => {
    const element = watchedPlace(cx, elementPlace(cx, address, type), subject).read();
    cx.declare(declaration, convert(cx, element, localType(element.type, declaration), declaration));
    lowerRound(cx, node.statement, labels, end);
    cx.at(node);
  });
  cx.ir.jump(end);
  cx.ir.start(end);
}
