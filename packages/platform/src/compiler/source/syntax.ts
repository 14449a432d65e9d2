// Small questions about syntax.
import { fail } from './diagnostic.js';
import { ts, type TS } from './typescript.js';

const LARGEST_ALIGNMENT = 1 << 22;

export function hasModifier(node: TS.Node, kind: TS.ModifierSyntaxKind): boolean {
  return ts.canHaveModifiers(node) && (ts.getModifiers(node)?.some((modifier) => modifier.kind === kind) ?? false);
}

export function isStatic(node: TS.Node): boolean {
  return hasModifier(node, ts.SyntaxKind.StaticKeyword);
}

/** `const`, or `readonly` on a field. */
export function isImmutable(node: TS.Declaration): boolean {
  if (ts.isVariableDeclaration(node)) return (ts.getCombinedNodeFlags(node) & ts.NodeFlags.Const) !== 0;
  return hasModifier(node, ts.SyntaxKind.ReadonlyKeyword);
}

/** The expression inside parentheses, `!` and `satisfies`. */
export function unwrapped(node: TS.Expression): TS.Expression {
  while (ts.isParenthesizedExpression(node) || ts.isNonNullExpression(node) || ts.isSatisfiesExpression(node)) {
    node = node.expression;
  }
  return node;
}

export function nameOf(node: TS.NamedDeclaration): string {
  const { name } = node;
  if (!name) return 'default';
  if (ts.isIdentifier(name) || ts.isPrivateIdentifier(name)) return name.text;
  if (ts.isObjectBindingPattern(name) || ts.isArrayBindingPattern(name)) {
    return fail(name, 'destructuring is not supported; declare one variable for each value');
  }
  return fail(name, 'computed and quoted names are not supported; use a plain name');
}

/** What follows `@tag` on its line in the doc comment before a declaration; `undefined` without the tag. */
function tagText(declaration: TS.Node, tag: string): string | undefined {
  const node = ts.isVariableDeclaration(declaration) ? declaration.parent.parent : declaration;
  const trivia = node.getSourceFile().text.slice(node.pos, node.getStart());
  const start = trivia.lastIndexOf('/**');
  if (start < 0) return undefined;
  const comment = trivia.slice(start, trivia.indexOf('*/', start));
  return new RegExp(`[\\s*]@${tag}\\b[ \\t]*(.*)`).exec(comment)?.[1].trim();
}

export function hasTag(declaration: TS.Node, tag: string): boolean {
  return tagText(declaration, tag) !== undefined;
}

/** The value of `@align`, or 1. */
export function alignmentTag(declaration: TS.NamedDeclaration): number {
  const text = tagText(declaration, 'align');
  if (text === undefined) return 1;
  const bytes = Number(/^\w*/.exec(text)?.[0].replaceAll('_', ''));
  if (Number.isInteger(Math.log2(bytes)) && bytes <= LARGEST_ALIGNMENT) return bytes;
  return fail(declaration.name ?? declaration, '@align takes a power of two up to 4 MiB, written as a number');
}
