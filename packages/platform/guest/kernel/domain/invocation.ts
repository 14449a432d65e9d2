// A thread runs another domain's entry point, on one of that domain's stacks, and keeps its own priority and turn.

import { MAX_INVOKE_DEPTH, MAX_INVOKE_STACKS, Status } from '../../abi/index';
import { Reg, TrapFrame } from '../../common/index';
import { thisHart } from '../hart';
import { heap } from '../memory/heap';
import { Resume, type Thread } from '../sched/thread';
import type { Domain } from './domain';
import { releaseDomain } from './lifecycle';

const INVOKE_ARGUMENTS = 4;

/** What a domain offers to its callers. */
export class InvocationServer {
  private entryPoint: u32 = 0;
  private stacks: u32 = 0;
  private stackBytes: u32 = 0;
  private allStacks: u32 = 0;
  /** @atomic */
  private freeStacks: u32 = 0;

  get isServing(): boolean {
    return this.entryPoint !== 0;
  }

  get entry(): u32 {
    return this.entryPoint;
  }

  /** With the domain's lock held. */
  serve(entry: u32, stacks: u32, stackBytes: u32, count: u32): Status {
    if (entry === 0 || count === 0 || count > MAX_INVOKE_STACKS) return Status.Invalid;
    if (this.isServing) return Status.Busy;
    this.stacks = stacks;
    this.stackBytes = stackBytes;
    this.allStacks = u32(0xffff_ffff) >> (MAX_INVOKE_STACKS - count);
    this.setStacksInUse(0);
    this.entryPoint = entry;
    return Status.Ok;
  }

  /** The index of a stack, or -1. */
  takeStack(): i32 {
    for (let free = this.freeStacks; free !== 0; free = this.freeStacks) {
      let index = 0;
      while (((free >> index) & 1) === 0) index++;
      if (compareAndSwap(locationOf(this.freeStacks), free, free & (free - 1)) === free) return index;
    }
    return -1;
  }

  /** Bit n stands for stack n. */
  setStacksInUse(mask: u32): void {
    atomicSwap(locationOf(this.freeStacks), this.allStacks & ~mask);
  }

  putStack(index: u32): void {
    atomicOr(locationOf(this.freeStacks), u32(1) << index);
  }

  stackTop(index: u32): u32 {
    return this.stacks + (index + 1) * this.stackBytes;
  }
}

/** One level of a thread's invocation stack. It holds a reference to the callee. */
export class Invocation {
  /** @raw */
  readonly callerFrame = new TrapFrame();
  readonly depth: u32;

  constructor(
    readonly outer: Invocation | null,
    readonly caller: Domain,
    readonly stack: u32,
  ) {
    this.depth = outer === null ? 1 : outer.depth + 1;
  }
}

export function enterDomain(thread: Thread, target: Domain): i32 {
  const outer = thread.invocation;
  if (!target.server.isServing) return Status.NotFound;
  if (outer !== null && outer.depth === MAX_INVOKE_DEPTH) return Status.NoMemory;
  const stack = target.server.takeStack();
  if (stack < 0) return Status.Busy;
  const block = heap.allocate(sizeOf<Invocation>());
  if (block === 0 || !target.retain()) {
    if (block !== 0) heap.free(block);
    target.server.putStack(stack);
    return block === 0 ? Status.NoMemory : Status.PeerLost;
  }

  const invocation = place(block, new Invocation(outer, thread.domain, stack));
  invocation.callerFrame.copyFrom(thread.frame);
  thread.frame.clear();
  const registers = thread.frame.registers;
  for (let index: u32 = 0; index < INVOKE_ARGUMENTS; index++) {
    registers[Reg.A0 + index] = invocation.callerFrame.registers[Reg.A1 + index];
  }
  registers[Reg.A4] = invocation.caller.handle;
  registers[Reg.Pc] = target.server.entry;
  registers[Reg.Sp] = target.server.stackTop(stack);
  thread.moveTo(target, target.space, invocation);
  thisHart().load(thread.space);
  return Resume.Elsewhere;
}

/** For this hart's current thread, which is in an invocation. */
export function returnToCaller(thread: Thread, status: Status, value: u32): void {
  const invocation = thread.invocation as Invocation;
  const callee = thread.domain;
  thread.stopWaiting();
  thread.frame.copyFrom(invocation.callerFrame);
  thread.frame.registers[Reg.A0] = status;
  thread.frame.registers[Reg.A1] = value;
  thread.moveTo(invocation.caller, invocation.caller.space, invocation.outer);
  thisHart().load(thread.space);
  callee.server.putStack(invocation.stack);
  heap.free(addressOf(invocation));
  releaseDomain(callee);
}
