// Uses of fields. The survey notes them. When weaving, one that its method's session does not cover is advised alone.
import { constant, type Node, WORD_BYTES } from '../ir/ir.js';
import { callRuntime } from '../lower/invoke.js';
import type { Lowering } from '../lower/lowering.js';
import { type Place, type Value, word } from '../lower/value.js';
import type { ClassType } from '../model/class-type.js';
import { bytesOf, U32 } from '../model/types.js';
import { cached } from '../model/unit.js';
import { ts, type TS } from '../source/typescript.js';
import { advise } from './advice.js';
import type { Use } from './survey.js';
import type { Part } from './weaving.js';

/** A field that is being used. */
export interface Subject {
  /** The field's first declaration, or a root class for its vtable pointer. */
  readonly key: TS.Node;
  /** Both are absent for a static field. */
  readonly holder?: ClassType;
  readonly object?: Node;
  readonly at: TS.Node;
}

/** Tells the member that a word has changed. */
export type ChangeReport = (address: Node, before: Node, after: Node) => void;

function classAround(node: TS.Node): TS.ClassDeclaration | undefined {
  return ts.findAncestor(node, ts.isClassDeclaration);
}

function isOwn(cx: Lowering, { key, object }: Subject): boolean {
  return object ? object === cx.self?.words[0] : cx.routine !== undefined && classAround(cx.routine.at) === key.parent;
}

function partOf(cx: Lowering, { key, holder }: Subject): Part | undefined {
  const { weaving } = cx.unit;
  if (!weaving || cx.typesOnly) return undefined;
  const parts = holder
    ? weaving.partsOf(holder)
    : ts.isClassDeclaration(key.parent)
      ? weaving.staticPartsOf(key.parent)
      : [];
  return parts.find(({ keys }) => keys.has(key));
}

function noteUse(cx: Lowering, subject: Subject, use: Use): void {
  const { survey, hierarchy } = cx.unit;
  if (!survey || cx.typesOnly) return;
  if (isOwn(cx, subject)) cx.facts?.note(subject.key, use);
  const [user, home] = [classAround(subject.at), classAround(subject.key)];
  if (user && home && (user === home || hierarchy.ancestorsOf(user).includes(home))) return;
  const uses = cached(survey.outsideUses, subject.key, () => new Map());
  if (uses.get(subject.at) !== 'write') uses.set(subject.at, use);
}

export function noteEscape(cx: Lowering, subject: Subject | undefined): void {
  const { survey } = cx.unit;
  if (survey && subject && !cx.typesOnly) cached(survey.escapes, subject.key, () => new Set()).add(subject.at);
}

/** Emits one use of a field. `emit` gets a report to make where the member wants to hear of each change. */
export function touch<T>(cx: Lowering, subject: Subject | undefined, use: Use, emit: (report?: ChangeReport) => T): T {
  if (subject) noteUse(cx, subject, use);
  const part = subject && partOf(cx, subject);
  if (!part) return emit();
  const { object } = subject;
  const held = isOwn(cx, subject) ? cx.session?.held.get(part) : undefined;
  if (held === 'construct') return emit();
  const isCovered = held === 'write' || held === use;
  if (!isCovered) advise(cx, part, object, use === 'read' ? 'beforeRead' : 'beforeWrite');
  const report: ChangeReport = (...words) =>
    advise(
      cx,
      part,
      object,
      'afterChange',
      words.map((node) => word(U32, node)),
    );
  const result = emit(part.aspect.advice.afterChange ? report : undefined);
  if (!isCovered && use === 'write') advise(cx, part, object, 'afterWrite');
  return result;
}

/** Emits one read of a field, which lies in `bytes` bytes at `address`. */
export function touchToRead<T>(cx: Lowering, subject: Subject, address: Node, bytes: number, emit: () => T): T {
  return touch(cx, subject, 'read', () => {
    const part = partOf(cx, subject);
    const held = part && isOwn(cx, subject) ? cx.session?.held.get(part) : undefined;
    if (!part?.aspect.advice.beforeLoad || held === 'write' || held === 'construct') return emit();
    const first = bytes < WORD_BYTES ? cx.ir.immediate('and', address, -WORD_BYTES) : address;
    for (let offset = 0; offset < bytes; offset += WORD_BYTES)
      advise(cx, part, subject.object, 'beforeLoad', [word(U32, cx.ir.immediate('add', first, offset))]);
    return emit();
  });
}

/** A store that learns what it replaced, even while other harts write the same word. */
function exchange(cx: Lowering, address: Node, { type, words }: Value, report: ChangeReport): void {
  const { binary, immediate } = cx.ir;
  if (bytesOf(type) >= WORD_BYTES) {
    return words.forEach((after, index) => {
      const at = immediate('add', address, index * WORD_BYTES);
      report(at, cx.ir.machine('amoswap.w.aqrl', [at, after]), after);
    });
  }
  const at = immediate('and', address, -WORD_BYTES);
  const shift = immediate('sll', immediate('and', address, WORD_BYTES - 1), 3);
  const mask = binary('sll', constant(2 ** (8 * bytesOf(type)) - 1), shift);
  const bits = binary('and', binary('sll', words[0], shift), mask);
  const [before] = callRuntime(
    cx,
    'exchangeBits',
    [at, mask, bits].map((node) => word(U32, node)),
  ).words;
  report(at, before, binary('or', binary('and', before, immediate('xor', mask, -1)), bits));
}

/** A scalar field, or an element of an embedded array. */
export function watchedPlace(cx: Lowering, place: Place, subject: Subject | undefined): Place {
  const { address, write } = place;
  if (!subject || !address || !write) return place;
  return {
    ...place,
    subject,
    read: () => touchToRead(cx, subject, address, bytesOf(place.type), place.read),
    write: (value) =>
      touch(cx, subject, 'write', (report) => (report ? exchange(cx, address, value, report) : write(value))),
  };
}

/** Whether an array is named only to reach its elements or its length. */
function staysInSight(name: TS.Node): boolean {
  let node = ts.isPropertyAccessExpression(name.parent) && name.parent.name === name ? name.parent : name;
  while (ts.isParenthesizedExpression(node.parent)) node = node.parent;
  const { parent } = node;
  return ts.isElementAccessExpression(parent) || ts.isPropertyAccessExpression(parent) || ts.isForOfStatement(parent);
}

/** An embedded array or object. `subject.at` is its name. */
export function watchedStorage(cx: Lowering, place: Place, subject: Subject): Place {
  const isArray = place.type.kind === 'pointer' && !place.type.objects;
  if (isArray && !staysInSight(subject.at)) noteEscape(cx, subject);
  const part = isArray ? undefined : partOf(cx, subject);
  if (part) advise(cx, part, subject.object, 'beforeReference');
  return isArray ? { ...place, read: () => ({ ...place.read(), subject }) } : place;
}
