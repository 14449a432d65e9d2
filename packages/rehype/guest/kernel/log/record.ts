// The write-ahead log. Before a hypercall does anything, its thread's record gets what is needed to start it again.
// The kernel says when the call takes effect, and the thread's mark then gets its result. The host half adds a
// `CallRecord` to each thread.

import {
  type AddressSpace,
  type Domain,
  Hypercall,
  type Invocation,
  PLUGIN_HYPERCALLS,
  Reg,
  thisHart,
  type Thread,
  TrapFrame,
} from '@faultline/platform/guest/kernel';
import { isInHypercall, isSpawning, markOf } from '../preserve/hypercall-mark';

export class CallRecord {
  /** @raw */
  number: u32 = 0;
  /** @raw */
  a0: u32 = 0;
  /** @raw */
  a1: u32 = 0;

  // Only for a call that moves the thread to another domain.
  /** @raw */
  domain: Domain | null = null;
  /** @raw */
  space: AddressSpace | null = null;
  /** @raw */
  invocation: Invocation | null = null;
  /** @raw */
  readonly caller = new TrapFrame();
}

/** @inline */
export function recordOf(thread: Thread): CallRecord {
  return memberOf<CallRecord>(thread, 'callRecord') as CallRecord;
}

export function changesDomain(number: u32): boolean {
  return number === Hypercall.Invoke || number === Hypercall.InvokeReturn;
}

export function logBegin(thread: Thread): void {
  const record = recordOf(thread);
  const registers = thread.frame.registers;
  const number = registers[Reg.A7];
  record.number = number;
  record.a0 = registers[Reg.A0];
  record.a1 = registers[Reg.A1];
  if (!changesDomain(number)) return;
  record.domain = thread.domain;
  record.space = thread.space;
  record.invocation = thread.invocation;
  if (number === Hypercall.Invoke) record.caller.copyFrom(thread.frame);
}

/** A plugin's call may have several effects, and is always retried. */
export function logCommit(result: i32): void {
  const thread = thisHart().runQueue.current;
  if (thread === null || !isInHypercall(thread) || recordOf(thread).number >= PLUGIN_HYPERCALLS) return;
  markOf(thread).result = result;
  markOf(thread).isCommitted = true;
}

export function logSpawn(child: Thread): void {
  if (isSpawning()) logCommit(child.handle);
}
