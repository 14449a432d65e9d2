// Kernel invocations (section 5.1): the thread migrates into the server's current protection domain, on a stack there.

import { alignUp, Csr, FOREVER, Reg, Resume, Status, type Thread } from '@faultline/platform/guest/kernel';
import { CapabilityRecord, MAX_BUFFER_BYTES, STACK_BYTES, Transfer } from '../protocol';
import { type Activation, runIn } from './activation';
import { copyBetween } from './buffers';
import { capabilityAt, kernelCounts } from './capabilities';
import { type Component, Phase } from './component';
import type { ProtectionDomain } from './protection-domain';
import { callers, capabilityRecord, components, configurationLock, functions, wakeCallers } from './system';

/** The client's stub repeats the invocation if this register is not 0 afterwards. */
const RETRY = Reg.A5;
const STACK_ALIGNMENT = 16;

/**
 * Spent in invoking and returning since the last survey.
 * @persistent
 */
export const kernelCycles = array<u32>(1);

function account(startCycle: u32): void {
  atomicAdd(addressOf(kernelCycles), csrRead(Csr.Cycle) - startCycle);
}

/** The buffer of an invocation lies at the top of its stack. */
function bufferOf(activation: Activation): u32 {
  const bytes = activation.transfer === Transfer.None ? 0 : activation.callerFrame.registers[Reg.A3];
  return activation.component.stacks + (activation.stack + 1) * STACK_BYTES - alignUp(bytes, STACK_ALIGNMENT);
}

/** With `configurationLock` held. */
function awaitChange(thread: Thread): i32 {
  callers.lock.acquire();
  const result = callers.wait(thread, FOREVER);
  callers.lock.release();
  return result;
}

export function invoke(thread: Thread, caller: Activation): i32 {
  const startCycle = csrRead(Csr.Cycle);
  const registers = thread.frame.registers;
  registers[RETRY] = 0;
  const number = capabilityAt(registers[Reg.A4], caller.protectionDomain.members);
  if (number < 0) return Status.Denied;
  const capability = capabilityRecord(number);
  const transfer = capability[CapabilityRecord.Transfer] as Transfer;
  if (transfer !== Transfer.None && registers[Reg.A3] > MAX_BUFFER_BYTES) return Status.Invalid;

  const server = components[capability[CapabilityRecord.Server]];
  configurationLock.acquire();
  const callee = server.phase === Phase.Open ? server.takeActivation() : null;
  let result: i32 = Resume.Elsewhere;
  if (callee === null) result = server.phase === Phase.Gone ? Status.PeerLost : awaitChange(thread);
  else callee.begin(server.protectionDomain as ProtectionDomain, transfer);
  configurationLock.release();
  if (callee === null) return result;

  callee.outer = caller;
  callee.callerFrame.copyFrom(thread.frame);
  const space = callee.protectionDomain.space;
  const buffer = bufferOf(callee);
  if (transfer === Transfer.In && !copyBetween(space, buffer, thread.space, registers[Reg.A2], registers[Reg.A3])) {
    endActivation(callee);
    return Status.Invalid;
  }
  enterServer(thread, server, functions[capability[CapabilityRecord.Function]], buffer);
  if (transfer !== Transfer.None) registers[Reg.A2] = buffer;
  runIn(thread, callee);
  atomicAdd(locationOf(kernelCounts[number]), 1);
  account(startCycle);
  return result;
}

/** The server gets the four arguments, and nothing else of the caller's. */
function enterServer(thread: Thread, server: Component, entry: u32, stackTop: u32): void {
  const registers = thread.frame.registers;
  const a0 = registers[Reg.A0];
  const a1 = registers[Reg.A1];
  const a2 = registers[Reg.A2];
  const a3 = registers[Reg.A3];
  thread.frame.clear();
  registers[Reg.A0] = a0;
  registers[Reg.A1] = a1;
  registers[Reg.A2] = a2;
  registers[Reg.A3] = a3;
  registers[Reg.Pc] = entry;
  registers[Reg.Ra] = server.stubs.leave;
  registers[Reg.Sp] = stackTop;
}

export function returnToClient(thread: Thread, callee: Activation): i32 {
  const startCycle = csrRead(Csr.Cycle);
  const caller = callee.outer;
  if (caller === null) return Status.Invalid;
  // What a failed component returns is not to be trusted: `dispatch` unwinds the thread instead.
  if (callee.protectionDomain.isDoomed) return Resume.Elsewhere;
  let result: i32 = thread.argument(0);
  if (callee.transfer === Transfer.Out && result > 0 && !copyBack(callee, caller, result)) result = Status.Invalid;
  leave(thread, callee);
  thread.frame.registers[Reg.A0] = result;
  account(startCycle);
  return Resume.Elsewhere;
}

function copyBack(callee: Activation, caller: Activation, bytes: u32): boolean {
  const saved = callee.callerFrame.registers;
  if (bytes > saved[Reg.A3]) return false;
  // The caller's memory may have been reset already.
  if (caller.protectionDomain.isDoomed) return true;
  const space = caller.protectionDomain.space;
  return copyBetween(space, saved[Reg.A2], callee.protectionDomain.space, bufferOf(callee), bytes);
}

/** Takes the thread out of a failed server, with an error that makes the client's stub try again. */
export function unwind(thread: Thread, callee: Activation): void {
  leave(thread, callee);
  thread.frame.registers[RETRY] = 1;
}

function leave(thread: Thread, callee: Activation): void {
  thread.frame.copyFrom(callee.callerFrame);
  runIn(thread, callee.outer as Activation);
  endActivation(callee);
}

/** For one that is not a thread's home. */
export function endActivation(activation: Activation): void {
  configurationLock.acquire();
  activation.end();
  if (activation.component.putActivation(activation)) wakeCallers();
  configurationLock.release();
}
