// A call that had not taken effect is put back to its start. What it had done besides, such as taking references, the
// recovery counts anew.

import {
  type AddressSpace,
  type Domain,
  ECALL_BYTES,
  Hypercall,
  Reg,
  type Thread,
} from '@faultline/platform/guest/kernel';
import { Step } from '../../protocol';
import { clearMark, markOf } from '../preserve/hypercall-mark';
import { step } from '../state';
import { changesDomain, recordOf } from './record';

/** Leaves the frame as the retry expects it. A call that has moved the thread to another domain is over. */
export function undoCall(thread: Thread): void {
  const record = recordOf(thread);
  const registers = thread.frame.registers;
  if (changesDomain(record.number) && thread.invocation !== record.invocation) {
    step(Step.HypercallCompleted, record.number);
    return clearMark(thread);
  }
  if (changesDomain(record.number))
    thread.moveTo(record.domain as Domain, record.space as AddressSpace, record.invocation);
  if (record.number === Hypercall.Invoke) thread.frame.copyFrom(record.caller);
  registers[Reg.A7] = record.number;
  registers[Reg.A0] = record.a0;
  registers[Reg.A1] = record.a1;
  registers[Reg.Pc] = markOf(thread).pc + ECALL_BYTES;
}
