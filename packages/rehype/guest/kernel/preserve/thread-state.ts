// A thread's registers are in its frame while the kernel works for it. The exceptions are a thread that an NMI has
// found in user mode, and one whose trap entry had not got to its end.

import {
  Csr,
  type EventContext,
  type Hart,
  harts,
  Hypercall,
  Privilege,
  Reg,
  type TrapFrame,
  USER_END,
  userTrapEntry,
} from '@faultline/platform/guest/kernel';
import { isInKernelPool } from '../addresses';
import { Fate, hartRecords } from '../state';
import { isInHypercall } from './hypercall-mark';

/** No trap from user mode has this cause, as instructions need no more alignment than jumps give them. */
const LEAVING = 0;
const T1 = Reg.T0 + 1;

/** On the way out of the kernel, the hart's registers look as they do on the way in. `scause` tells the two apart. */
export function markLeaving(_hart: Hart): void {
  csrWrite(Csr.Scause, LEAVING);
}

export function savedFrameOf(hart: Hart): TrapFrame | null {
  return isInKernelPool(addressOf(hart.frame)) ? hart.frame : null;
}

/** The first note of a hart stands. */
export function noteThread(index: u32, fate: Fate): void {
  const record = hartRecords[index];
  if (record.fate !== Fate.Unknown) return;
  const thread = harts[index].runQueue.current;
  const frame = savedFrameOf(harts[index]);
  if (thread !== null && isInKernelPool(addressOf(thread))) record.thread = thread.handle;
  record.wasExiting = frame !== null && frame.registers[Reg.A7] === Hypercall.ThreadExit;
  record.fate = fate;
}

/** `context` is what the failure or the NMI interrupted, where that is known. */
export function saveThreadState(index: u32, context: EventContext | null): void {
  const hart = harts[index];
  const frame = savedFrameOf(hart);
  if (hartRecords[index].fate === Fate.Unknown && context !== null && frame !== null) {
    if (context.privilege === Privilege.User) frame.copyFrom(context.frame);
    else if (wasEntering(hart, context)) finishEntry(hart, context, frame);
  }
  noteThread(index, Fate.Interrupted);
}

/** It does not go by `pc`, which is what failed as often as not. */
function wasEntering(hart: Hart, context: EventContext): boolean {
  if (context.scause === LEAVING) return false;
  const thread = hart.runQueue.current;
  if (thread === null || !isInKernelPool(addressOf(thread)) || isInHypercall(thread)) return false;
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
