// Hypercall retry. The kernel moves a thread's `pc` past the `ecall` first, and writes the result last, so a thread
// whose call was cut short would go on with its first argument for a result.

import {
  type Domain,
  domains,
  ECALL_BYTES,
  instance,
  onRecoveryProgress,
  Reg,
  type Thread,
  threads,
} from '@faultline/platform/guest/kernel';
import { Step } from '../../protocol';
import { HYPERCALL_RETRY } from '../options';
import { clearMark, markOf, NO_CALL } from '../preserve/hypercall-mark';
import { Fate, hartRecords, step } from '../state';
import { isAdopted } from './threads';

export function settleHypercalls(): void {
  for (let id: u32 = 0; id < instance.domainCount; id++) {
    const domain = domains.at(id);
    if (domain !== null) checkUpcallThread(domain);
  }
  for (let index: u32 = 0; index < threads.end; index++) {
    const thread = threads.at(index);
    if (thread === null || markOf(thread).pc === NO_CALL) continue;
    if (HYPERCALL_RETRY) retry(thread);
    clearMark(thread);
  }
  for (const record of hartRecords) {
    const thread = record.fate === Fate.Interrupted && record.thread !== 0 ? threads.find(record.thread) : null;
    if (HYPERCALL_RETRY && thread !== null) repeatEvents(thread.domain);
  }
}

function checkUpcallThread(domain: Domain): void {
  const thread = domain.ports.upcallThread;
  if (thread !== null && !isAdopted(thread)) domain.ports.dropHandler(thread);
}

/** A `pc` that is anywhere else has not been moved yet, or has been set to restart the call or to run other code. */
function retry(thread: Thread): void {
  const registers = thread.frame.registers;
  if (registers[Reg.Pc] !== markOf(thread).pc + ECALL_BYTES) return;
  registers[Reg.Pc] = markOf(thread).pc;
  step(Step.HypercallRetried, registers[Reg.A7]);
  repeatEvents(thread.domain);
}

/** The kernel may have taken the domain's pending events and not handed them over. An event is only a hint to look. */
function repeatEvents(domain: Domain): void {
  onRecoveryProgress();
  for (let peer: u32 = 0; peer < instance.domainCount; peer++) domain.ports.raiseAllTo(peer);
}
