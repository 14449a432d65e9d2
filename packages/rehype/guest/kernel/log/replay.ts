// A call that had taken effect is completed with its logged result, and any other is put back to its start. What it
// had done besides, such as taking references, the recovery counts anew in either case.

import {
  type AddressSpace,
  type Domain,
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
import { isInHypercall, markEnd, markOf } from '../preserve/hypercall-mark';
import { step } from '../state';
import { type CallRecord, changesDomain, recordOf } from './record';

export function undoOrFinishCall(thread: Thread): void {
  if (!isInHypercall(thread)) return;
  const record = recordOf(thread);
  const hasMoved = changesDomain(record.number) && thread.invocation !== record.invocation;
  if (!hasMoved && !record.isCommitted) return undo(thread, record);
  if (!hasMoved && record.result !== Resume.Elsewhere) finish(thread, record);
  step(Step.HypercallCompleted, record.number);
  markEnd(thread);
}

/** Leaves the frame as the retry expects it. */
function undo(thread: Thread, record: CallRecord): void {
  const registers = thread.frame.registers;
  if (changesDomain(record.number))
    thread.moveTo(record.domain as Domain, record.space as AddressSpace, record.invocation);
  if (record.number === Hypercall.Invoke) thread.frame.copyFrom(record.caller);
  registers[Reg.A7] = record.number;
  registers[Reg.A0] = record.a0;
  registers[Reg.A1] = record.a1;
  registers[Reg.Pc] = markOf(thread).pc + ECALL_BYTES;
}

function finish(thread: Thread, record: CallRecord): void {
  if (record.number === Hypercall.ThreadCreate) finishSpawning(thread, record);
  thread.frame.registers[Reg.A0] = record.result;
  thread.frame.registers[Reg.Pc] = markOf(thread).pc + ECALL_BYTES;
}

/** A child that is still at its entry may not have its argument yet. */
function finishSpawning(parent: Thread, record: CallRecord): void {
  const child = threads.at(indexOfHandle(record.result));
  if (child === null || !isInKernelPool(addressOf(child)) || child.frame.registers[Reg.Pc] !== record.a0) return;
  child.frame.registers[Reg.A0] = parent.argument(2);
  child.frame.registers[Reg.Gp] = parent.frame.registers[Reg.Gp];
}
