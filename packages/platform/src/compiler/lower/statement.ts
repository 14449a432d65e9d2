// Statements. One that control cannot reach is skipped, so it refers to nothing.
import { Block, isFloating } from '../ir/ir.js';
import { checkDeclarationList } from '../model/module-scan.js';
import { VOID } from '../model/types.js';
import { fail } from '../source/diagnostic.js';
import { isImmutable, nameOf } from '../source/syntax.js';
import { ts, type TS } from '../source/typescript.js';
import { branchOn } from './condition.js';
import { convert } from './convert.js';
import { localType } from './evaluate.js';
import { lowerExpression } from './expression.js';
import { lowerReturn } from './function.js';
import { lowerForOf, lowerLoop } from './loops.js';
import type { JumpTarget, Lowering } from './lowering.js';
import { refuse } from './refusals.js';
import { lowerSwitch } from './switch.js';
import { zeroOf } from './value.js';

const { SyntaxKind } = ts;
const INERT = new Set([SyntaxKind.EmptyStatement, SyntaxKind.TypeAliasDeclaration, SyntaxKind.EnumDeclaration]);

function declareLocal(cx: Lowering, declaration: TS.VariableDeclaration): void {
  const { name, initializer } = declaration;
  nameOf(declaration);
  const annotated = declaration.type && cx.type(declaration.type);
  if (!initializer) return cx.declare(declaration, zeroOf(annotated ?? fail(name, 'this variable needs a type')));
  const value = lowerExpression(cx, initializer, annotated);
  if (!cx.ir.reachable) return;
  if (!isImmutable(declaration))
    return cx.declare(declaration, convert(cx, value, annotated ?? localType(value.type, name), initializer));

  // A `const` keeps all that is known: an exact value, an array's length, an object's very class.
  const keepsLength = value.type.kind === 'pointer' && annotated?.kind === 'pointer' && annotated.length === undefined;
  const type = keepsLength ? { ...annotated, length: value.type.length } : annotated;
  const typed = type ? convert(cx, value, type, initializer) : value;
  if (typed.words.every(isFloating)) cx.locals.set(declaration, typed);
  else {
    const variable = cx.newVariable(typed.type, typed.exact);
    cx.write(variable, typed);
    cx.locals.set(declaration, variable);
  }
}

export function lowerDeclarations(cx: Lowering, list: TS.VariableDeclarationList): void {
  for (const declaration of list.declarations) {
    try {
      checkDeclarationList(list);
      declareLocal(cx, declaration);
    } catch (error) {
      cx.failures.set(declaration, error);
      throw error;
    }
  }
}

/** Lowers a statement that `break` and `continue` can leave. */
export function withTarget(cx: Lowering, target: JumpTarget, lower: () => void): void {
  cx.targets.push(target);
  try {
    lower();
  } finally {
    cx.targets.pop();
  }
}

function lowerIf(cx: Lowering, node: TS.IfStatement): void {
  const [yes, no] = [new Block(), new Block()];
  const end = node.elseStatement ? new Block() : no;
  branchOn(cx, node.expression, yes, no);
  cx.ir.start(yes);
  lowerStatement(cx, node.thenStatement);
  cx.ir.jump(end);
  if (node.elseStatement) {
    cx.ir.start(no);
    lowerStatement(cx, node.elseStatement);
    cx.ir.jump(end);
  }
  cx.ir.start(end);
}

function lowerJump(cx: Lowering, node: TS.BreakOrContinueStatement): void {
  const destination = (target: JumpTarget): Block | undefined =>
    ts.isBreakStatement(node) ? target.breakTo : target.continueTo;
  const target = cx.targets.findLast(
    (t) => destination(t) && (node.label ? t.labels.includes(node.label.text) : !t.labelOnly),
  );
  cx.ir.jump((target && destination(target)) ?? refuse(node));
}

function lowerLabelled(cx: Lowering, node: TS.LabeledStatement, outer: readonly string[]): void {
  const labels = [...outer, node.label.text];
  const end = new Block();
  withTarget(cx, { labels, breakTo: end, labelOnly: true }, () => dispatch(cx, node.statement, labels));
  cx.ir.jump(end);
  cx.ir.start(end);
}

function dispatch(cx: Lowering, node: TS.Statement, labels: readonly string[]): void {
  if (ts.isBlock(node)) return node.statements.forEach((statement) => lowerStatement(cx, statement));
  cx.at(node);
  if (ts.isExpressionStatement(node)) lowerExpression(cx, node.expression, VOID);
  else if (ts.isVariableStatement(node)) lowerDeclarations(cx, node.declarationList);
  else if (ts.isIfStatement(node)) lowerIf(cx, node);
  else if (ts.isReturnStatement(node)) lowerReturn(cx, node.expression);
  else if (ts.isForStatement(node) || ts.isWhileStatement(node) || ts.isDoStatement(node)) lowerLoop(cx, node, labels);
  else if (ts.isForOfStatement(node)) lowerForOf(cx, node, labels);
  else if (ts.isSwitchStatement(node)) lowerSwitch(cx, node);
  else if (ts.isBreakOrContinueStatement(node)) lowerJump(cx, node);
  else if (ts.isLabeledStatement(node)) lowerLabelled(cx, node, labels);
  else if (node.kind === SyntaxKind.DebuggerStatement) cx.ir.machine('ebreak');
  else if (!INERT.has(node.kind)) refuse(node);
}

export function lowerStatement(cx: Lowering, node: TS.Statement): void {
  if (cx.ir.reachable) cx.unit.attempt(() => dispatch(cx, node, []));
}
