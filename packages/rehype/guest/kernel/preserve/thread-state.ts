// A thread's registers are in its frame while the kernel works for it. The exceptions are a thread that an NMI has
// found in user mode, and one whose trap entry had not got to its end.

import {
  type EventContext,
  Exception,
  type Hart,
  harts,
  Hypercall,
  MAX_THREADS,
  Privilege,
  Reg,
  type Thread,
  threads,
  type TrapFrame,
  USER_END,
  userTrapEntry,
} from '@faultline/platform/guest/kernel';
import { isInKernelPool } from '../addresses';
import { Fate, hartRecords } from '../state';
import { isInHypercall, isServed, markFromCsrs, MARKS_AHEAD } from './hypercall-mark';

const T1 = Reg.T0 + 1;

function currentThreadOf(hart: Hart): Thread | null {
  const thread = hart.runQueue.current;
  for (let index: u32 = 0; thread !== null && index < MAX_THREADS; index++) {
    if (threads.at(index) === thread) return thread;
  }
  return null;
}

/** The hart has two pointers that lead there, and either may be what has failed. */
export function savedFrameOf(hart: Hart): TrapFrame | null {
  const thread = currentThreadOf(hart);
  if (thread !== null) return thread.frame;
  return isInKernelPool(addressOf(hart.frame)) ? hart.frame : null;
}

/** The first note of a hart stands. Only the hart itself says that it was interrupted. */
export function noteThread(index: u32, fate: Fate): void {
  const record = hartRecords[index];
  if (record.hasFate) return;
  const thread = currentThreadOf(harts[index]);
  const frame = savedFrameOf(harts[index]);
  record.thread = thread === null ? 0 : thread.handle;
  // `sepc` is that of the thread which last ran on the hart.
  if (!MARKS_AHEAD && fate === Fate.Interrupted && thread !== null && harts[index].frame === frame)
    markFromCsrs(thread);
  record.wasExiting = frame !== null && frame.registers[Reg.A7] === Hypercall.ThreadExit;
  record.fate = fate;
}

/** `context` is what the failure or the NMI interrupted, where that is known. */
export function saveThreadState(index: u32, context: EventContext | null): void {
  const hart = harts[index];
  const frame = savedFrameOf(hart);
  if (!hartRecords[index].hasFate && context !== null && frame !== null) {
    if (context.privilege === Privilege.User) frame.copyFrom(context.frame);
    else if (wasEntering(hart, context, frame)) finishEntry(hart, context, frame);
  }
  noteThread(index, Fate.Interrupted);
}

/**
 * It does not go by `pc`, which is what failed as often as not. On the way out of the kernel the registers look as they
 * do on the way in. But by then a call has been served, and `sepc` is the frame's own.
 */
function wasEntering(hart: Hart, context: EventContext, frame: TrapFrame): boolean {
  if (isServed(context.scause)) return false;
  if (context.scause !== Exception.UserCall && context.sepc === frame.registers[Reg.Pc]) return false;
  const thread = currentThreadOf(hart);
  if (thread !== null && isInHypercall(thread)) return false;
  return context.stvec === addressOf(userTrapEntry) || context.frame.registers[Reg.Sp] < USER_END;
}

/** The entry works with `tp`, `t0` and at last `t1`, and leaves the thread's other registers as they were. */
function finishEntry(hart: Hart, context: EventContext, frame: TrapFrame): void {
  const live = context.frame.registers;
  const saved = frame.registers;
  const hasSpilled = context.stvec !== addressOf(userTrapEntry) || live[Reg.T0] === hart.trapVector;
  const hasReusedT1 =
    live[T1] === addressOf(frame) ||
    (hasSpilled && live[Reg.Tp] === addressOf(hart) && live[Reg.T0] !== hart.trapVector);
  const t1 = hasReusedT1 ? saved[T1] : live[T1];
  frame.copyFrom(context.frame);
  saved[T1] = t1;
  saved[Reg.Pc] = context.sepc;
  if (hasSpilled) {
    saved[Reg.T0] = hart.spill[0];
    saved[Reg.Tp] = hart.spill[1];
  } else if (context.sscratch < USER_END) {
    saved[Reg.Tp] = context.sscratch;
  } else if (live[Reg.Tp] >= USER_END) {
    saved[Reg.T0] = hart.spill[0];
    saved[Reg.Tp] = live[Reg.T0];
  }
}
