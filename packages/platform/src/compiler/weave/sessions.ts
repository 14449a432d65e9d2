// A method is one session with the parts that it uses: advice runs on the way in and out, and not at each access.
// A call on the same object goes to a copy of the callee without advice. A call that may block suspends the session.
import { Block, constant } from '../ir/ir.js';
import type { Lowering } from '../lower/lowering.js';
import type { Value } from '../lower/value.js';
import type { ClassType } from '../model/class-type.js';
import { Datum } from '../model/datum.js';
import { type Routine, sourceOf } from '../model/routine.js';
import type { Unit } from '../model/unit.js';
import { ts, type TS } from '../source/typescript.js';
import { advise, constructMember, memberValue } from './advice.js';
import type { Use } from './survey.js';
import type { Part } from './weaving.js';

type Hold = Use | 'construct';

export interface Session {
  readonly held: ReadonlyMap<Part, Hold>;
  /** The variable that says whether the object's parts are held now. Absent where the caller holds them. */
  readonly isOpen?: number;
}

/** Who a call goes to: any of these functions, or unknown code. */
export type Callees = readonly TS.Node[] | 'unknown';

const OPENING = { read: 'beforeRead', write: 'beforeWrite' } as const;
const CLOSING = { write: 'afterWrite', construct: 'afterConstruction' } as const;

function partsUsedBy({ weaving }: Unit, { declaration, receiver }: Routine): Map<Part, Hold> {
  const held = new Map<Part, Hold>();
  if (!weaving || !declaration || !ts.isClassDeclaration(declaration.parent)) return held;
  const { uses, givesItselfAway } = weaving.survey.summaryOf(declaration);
  const inObject = givesItselfAway ? [] : (receiver?.lineage() ?? []).flatMap((type) => weaving.partsOf(type));
  for (const part of [...weaving.staticPartsOf(declaration.parent), ...inObject]) {
    const found = [...part.keys].map((key) => uses.get(key));
    if (found.includes('write') || part.aspect.wrapsEveryMethod) held.set(part, 'write');
    else if (found.includes('read')) held.set(part, 'read');
  }
  return held;
}

function open(cx: Lowering, statics: boolean): void {
  for (const [part, hold] of cx.session?.held ?? []) {
    if (hold !== 'construct' && part.holder instanceof Datum === statics)
      advise(cx, part, cx.self?.words[0], OPENING[hold]);
  }
}

export function openSession(cx: Lowering, routine: Routine): void {
  cx.facts = cx.unit.survey?.factsOf(sourceOf(routine));
  if (!cx.unit.weaving || routine.constructs) return;
  const held = partsUsedBy(cx.unit, routine);
  if (held.size === 0) return;
  cx.session = { held, isOpen: routine.isInner ? undefined : cx.ir.newVariable() };
  if (cx.session.isOpen === undefined) return;
  cx.ir.set(cx.session.isOpen, constant(1));
  open(cx, true);
  open(cx, false);
}

/** Members are constructed before the base, whose constructor may already call an override. */
export function openConstruction(cx: Lowering, type: ClassType): void {
  cx.unit.survey?.reached.add(type.declaration);
  const parts = cx.unit.weaving?.partsOf(type) ?? [];
  if (parts.length === 0) return;
  for (const part of parts) constructMember(cx, part, memberValue(cx, part, cx.self?.words[0]).words[0]);
  const isOpen = cx.ir.newVariable();
  cx.ir.set(isOpen, constant(1));
  cx.session = { held: new Map(parts.map((part) => [part, 'construct'])), isOpen };
}

/** Before the method returns, or calls out for a long time. */
export function closeSession(cx: Lowering): void {
  const { session, ir } = cx;
  if (session?.isOpen === undefined) return;
  const close = (statics: boolean): void => {
    for (const [part, hold] of [...session.held].reverse()) {
      if (hold !== 'read' && part.holder instanceof Datum === statics)
        advise(cx, part, cx.self?.words[0], CLOSING[hold]);
    }
  };
  const closed = new Block();
  ir.continueIf(ir.get(session.isOpen), closed);
  close(false);
  ir.jump(closed);
  ir.start(closed);
  close(true);
}

/** Whether the method may use its object after this call. If not, the callee is free to destroy the object. */
function usesSelfAfter(call: TS.Node, body: TS.Node): boolean {
  const loop = ts.findAncestor(call, (node) => ts.isIterationStatement(node, false));
  const from = (loop ?? ts.findAncestor(call, ts.isStatement) ?? body).pos;
  const isSelf = ({ kind }: TS.Node): boolean =>
    kind === ts.SyntaxKind.ThisKeyword || kind === ts.SyntaxKind.SuperKeyword;
  const search = (node: TS.Node): boolean =>
    node.end > from && node !== call && (isSelf(node) || !!ts.forEachChild(node, search));
  return loop !== undefined || search(body);
}

/** Emits a call, with the session suspended if it may block or does not return. */
export function aroundCall(cx: Lowering, callees: Callees, returns: boolean, at: TS.Node, emit: () => Value): Value {
  const { unit, session, routine } = cx;
  const sources = callees === 'unknown' ? [] : callees;
  if (unit.survey && routine && returns) {
    if (callees === 'unknown') unit.survey.noteBlocking(sourceOf(routine));
    for (const source of sources) unit.survey.noteCall(sourceOf(routine), source);
  }
  const blocks = callees === 'unknown' || sources.some((source) => unit.weaving?.survey.mayBlock(source));
  const body = routine?.declaration?.body;
  if (session?.isOpen === undefined || !body || routine.constructs || (returns && !blocks)) return emit();
  closeSession(cx);
  const result = emit();
  const resumes = usesSelfAfter(at, body) || [...session.held.keys()].some(({ aspect }) => aspect.wrapsEveryMethod);
  open(cx, true);
  if (resumes) open(cx, false);
  cx.ir.set(session.isOpen, constant(resumes ? 1 : 0));
  return result;
}

/** The callee, or its copy without advice if the caller holds all that it needs. */
export function calleeWithin(cx: Lowering, callee: Routine, self: Value | undefined): Routine {
  const { unit, routine, session } = cx;
  const isOwn = self
    ? self.words[0] === cx.self?.words[0]
    : callee.declaration?.parent === routine?.declaration?.parent;
  if (!isOwn || callee.constructs) return callee;
  cx.facts?.ownCalls.add(sourceOf(callee));
  if (!session || unit.weaving?.survey.mayBlock(sourceOf(callee)) || callee.signature().result.kind === 'never')
    return callee;
  const needed = [...partsUsedBy(unit, callee)];
  const isHeld = ([part, use]: [Part, Hold]): boolean =>
    session.held.has(part) && (use === 'read' || session.held.get(part) !== 'read');
  return needed.length > 0 && needed.every(isHeld) ? unit.routines.inner(callee) : callee;
}
