// What to say about syntax that is outside the language.
import { fail } from '../source/diagnostic.js';
import { ts, type TS } from '../source/typescript.js';

const { SyntaxKind } = ts;
const NO_EXCEPTIONS = 'there are no exceptions; return a status, or call a function that returns never';
const ADVICE = new Map<TS.SyntaxKind, string>([
  [
    SyntaxKind.NewExpression,
    'there is no heap; put "new" in a module-level const or a readonly field, or inside place() or onStack()',
  ],
  [SyntaxKind.ObjectLiteralExpression, 'object literals have no layout; declare a class'],
  [
    SyntaxKind.ArrayLiteralExpression,
    'array literals have no place to live; write table([...]) for constants, or array(length)',
  ],
  [SyntaxKind.RegularExpressionLiteral, 'there are no regular expressions; walk the string with charCodeAt()'],
  [SyntaxKind.TaggedTemplateExpression, 'the only tagged template is asm, as the whole body of a function'],
  [SyntaxKind.TypeOfExpression, 'values carry no types; keep a const enum in a field'],
  [SyntaxKind.InstanceOfKeyword, 'values carry no types; use a virtual method, or keep a const enum in a field'],
  [SyntaxKind.InKeyword, 'objects have fixed fields, so there is no "in"; keep a flag'],
  [SyntaxKind.DeleteExpression, 'objects have fixed fields; assign null'],
  [SyntaxKind.SpreadElement, 'spreading is not supported; write each value out'],
  [SyntaxKind.ClassExpression, 'a class must be declared at module level'],
  [SyntaxKind.ClassDeclaration, 'a class must be declared at module level'],
  [SyntaxKind.FunctionDeclaration, 'a function must be declared at module level'],
  [SyntaxKind.SuperKeyword, '"super" can only be called, or reach a method or accessor; write "this" for a field'],
  [SyntaxKind.ThrowStatement, NO_EXCEPTIONS],
  [SyntaxKind.TryStatement, NO_EXCEPTIONS],
  [SyntaxKind.ForInStatement, 'objects have no keys; use for...of over an array, or count'],
]);

export function refuse(node: TS.Node): never {
  return fail(node, ADVICE.get(node.kind) ?? 'this is not part of kernel TypeScript');
}
