// Which threads are in a hypercall. The host half adds a `HypercallMark` to each thread, so that marking is one store.

import { Csr, type Thread } from '@faultline/platform/guest/kernel';

/** No program lies at this address. */
export const NO_CALL = 0;

export class HypercallMark {
  /**
   * The address of the `ecall` that is under way.
   * @raw
   */
  pc: u32 = NO_CALL;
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
}

/** @inline */
export function markEnd(thread: Thread): void {
  markOf(thread).pc = NO_CALL;
}
