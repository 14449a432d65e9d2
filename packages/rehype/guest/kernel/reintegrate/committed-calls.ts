// A call that had taken effect would fail if it ran again, or silently count twice. It is completed with its result.

import {
  ECALL_BYTES,
  Hypercall,
  indexOfHandle,
  Reg,
  Resume,
  type Thread,
  threads,
} from '@faultline/platform/guest/kernel';
import { Step } from '../../protocol';
import { isInKernelPool } from '../addresses';
import { undoCall } from '../log/undo';
import { COMMIT_MARK, HYPERCALL_RETRY, LOG } from '../options';
import { clearMark, isInHypercall, markOf, MARKS_AHEAD } from '../preserve/hypercall-mark';
import { step } from '../state';

export const MARKS_COMMITS = COMMIT_MARK && HYPERCALL_RETRY && !MARKS_AHEAD;

export function finishOrUndoCall(thread: Thread): void {
  if (!(LOG || MARKS_COMMITS) || !isInHypercall(thread)) return;
  if (markOf(thread).isCommitted) finish(thread);
  else if (LOG) undoCall(thread);
}

function finish(thread: Thread): void {
  const mark = markOf(thread);
  const registers = thread.frame.registers;
  if (mark.result !== Resume.Elsewhere) {
    if (registers[Reg.A7] === Hypercall.ThreadCreate) finishSpawning(thread, mark.result);
    registers[Reg.A0] = mark.result;
    registers[Reg.Pc] = mark.pc + ECALL_BYTES;
  }
  step(Step.HypercallCompleted, registers[Reg.A7]);
  clearMark(thread);
}

/** A child that is still at its entry may not have its argument yet. */
function finishSpawning(parent: Thread, handle: u32): void {
  const child = threads.at(indexOfHandle(handle));
  if (child === null || !isInKernelPool(addressOf(child)) || child.frame.registers[Reg.Pc] !== parent.argument(0))
    return;
  child.frame.registers[Reg.A0] = parent.argument(2);
  child.frame.registers[Reg.Gp] = parent.frame.registers[Reg.Gp];
}
