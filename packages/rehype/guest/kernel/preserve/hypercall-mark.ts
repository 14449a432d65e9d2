// Which threads were in a hypercall, and whether it had taken effect. The host half adds a `HypercallMark` to each.
//
// While a hart is in a call, its `sepc` and `scause` say so for nothing, and the failure handler fills in the mark from
// them. Without FixSP a trap in the kernel overwrites both, and the log needs the mark all the time, so in those cases
// it is written as each call begins.

import {
  Csr,
  Exception,
  Hypercall,
  PLUGIN_HYPERCALLS,
  Reg,
  thisHart,
  type Thread,
} from '@faultline/platform/guest/kernel';
import { FIX_STACK_POINTER, LOG } from '../options';

export const MARKS_AHEAD = LOG || !FIX_STACK_POINTER;

/** No program lies at this address. */
export const NO_CALL = 0;

/** In `scause`, once the call has been served. Instructions need no more alignment than jumps give them, so it is free. */
const SERVED = Exception.FetchMisaligned;
/** Set in `scause` when a call takes effect, with its result in `stval`. Outside a call it changes no meaning. */
const COMMITTED = 1;

export class HypercallMark {
  /**
   * The address of the `ecall` that is under way.
   * @raw
   */
  pc: u32 = NO_CALL;
  /** @raw */
  isCommitted = false;
  /** @raw */
  result: i32 = 0;
}

/** @inline */
export function markOf(thread: Thread): HypercallMark {
  return memberOf<HypercallMark>(thread, 'hypercallMark') as HypercallMark;
}

export function isInHypercall(thread: Thread): boolean {
  return markOf(thread).pc !== NO_CALL;
}

/** @inline */
export function markBegin(thread: Thread): void {
  markOf(thread).pc = csrRead(Csr.Sepc);
  if (LOG) markOf(thread).isCommitted = false;
}

/** @inline */
export function clearMark(thread: Thread): void {
  markOf(thread).pc = NO_CALL;
}

/** @inline */
export function markServed(): void {
  csrWrite(Csr.Scause, SERVED);
}

export function isServed(cause: u32): boolean {
  return (cause & ~COMMITTED) === SERVED;
}

/** @inline */
export function markCommit(result: i32): void {
  csrWrite(Csr.Stval, result);
  csrSet(Csr.Scause, COMMITTED);
}

/** The kernel announces no commit for a new thread, since creating a domain makes one too. */
export function isSpawning(): boolean {
  const parent = thisHart().runQueue.current;
  return parent !== null && parent.frame.registers[Reg.A7] === Hypercall.ThreadCreate;
}

export function markSpawn(child: Thread): void {
  if (isSpawning()) markCommit(child.handle);
}

/** At a failure, on the hart that was running the thread. */
export function markFromCsrs(thread: Thread): void {
  const cause = csrRead(Csr.Scause);
  if ((cause & ~COMMITTED) !== Exception.UserCall) return;
  const mark = markOf(thread);
  // A plugin's call may have several effects, and is always retried.
  mark.isCommitted = (cause & COMMITTED) !== 0 && thread.frame.registers[Reg.A7] < PLUGIN_HYPERCALLS;
  mark.result = csrRead(Csr.Stval);
  mark.pc = csrRead(Csr.Sepc);
}
