// `repeat`: a counted loop that the compiler unrolls, so that its index is a constant in each round.
import { constant, type Node } from '../ir/ir.js';
import { U32, VOID } from '../model/types.js';
import { fail } from '../source/diagnostic.js';
import { unwrapped } from '../source/syntax.js';
import { ts, type TS } from '../source/typescript.js';
import { forEachElement } from './construct.js';
import { constantInteger } from './evaluate.js';
import { lowerExpression } from './expression.js';
import type { Lowering } from './lowering.js';
import { lowerStatement } from './statement.js';
import { NOTHING, type Value, word } from './value.js';

const MOST_UNROLLED_ROUNDS = 4096;
/** Of the loop that stands for a count above the limit. */
const ROUNDS_A_TURN = 8;

function findReturn(node: TS.Node): TS.Node | undefined {
  return ts.isReturnStatement(node) ? node : ts.isFunctionLike(node) ? undefined : ts.forEachChild(node, findReturn);
}

export function lowerRepeat(cx: Lowering, node: TS.CallExpression): Value {
  const [countNode, roundNode, limitNode] = node.arguments;
  const count = Number(constantInteger(cx, countNode, 'the number of rounds'));
  const unrolls = !limitNode || count <= constantInteger(cx, limitNode, 'the limit');
  if (count < 0 || (unrolls && count > MOST_UNROLLED_ROUNDS))
    fail(countNode, `0 to ${MOST_UNROLLED_ROUNDS} rounds can be unrolled; write a loop`);
  const round = unwrapped(roundNode);
  if (!ts.isArrowFunction(round)) return fail(round, 'write an arrow function here');
  const { body, parameters } = round;
  const early = findReturn(body);
  if (early) fail(early, 'a round of repeat() cannot return; use "if"');

  const lowerRound = (index: Node): void => {
    if (parameters[0]) cx.locals.set(parameters[0], word(U32, index));
    if (ts.isBlock(body)) lowerStatement(cx, body);
    else lowerExpression(cx, body, VOID);
  };
  const turns = unrolls ? 0 : Math.floor(count / ROUNDS_A_TURN);
  forEachElement(cx, constant(0), turns, ROUNDS_A_TURN, (first) => {
    for (let offset = 0; offset < ROUNDS_A_TURN; offset++) lowerRound(cx.ir.immediate('add', first, offset));
  });
  for (let index = turns * ROUNDS_A_TURN; index < count; index++) lowerRound(constant(index));
  return NOTHING;
}
