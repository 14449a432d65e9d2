import { Hypercall, type Status } from '../abi/index';
import { highWord } from '../common/time';
import { FOREVER } from './time';

const STACK_ALIGNMENT = 16;

/** What a new thread finds at the top of its stack. */
class ThreadStart {
  constructor(
    readonly body: (argument: u32) => void,
    readonly argument: u32,
  ) {}
}

/** Runs `body` on a new thread, whose stack ends at `stackTop`. The priority is at most the domain's. */
export function spawn(body: (argument: u32) => void, argument: u32, stackTop: u32, priority: u32): i32 {
  const top = (stackTop - sizeOf<ThreadStart>()) & ~(STACK_ALIGNMENT - 1);
  place(top, new ThreadStart(body, argument));
  return environmentCall(Hypercall.ThreadCreate, 0, addressOf(runThread), top, top, priority);
}

function runThread(start: ThreadStart): never {
  const body = start.body;
  body(start.argument);
  return exitThread();
}

/** The domain ends with its last thread, unless it serves invocations. */
export function exitThread(): never {
  for (;;) environmentCall(Hypercall.ThreadExit, 0);
}

export function join(thread: u32, deadline: u64 = FOREVER): Status {
  return environmentCall(Hypercall.ThreadJoin, 0, thread, u32(deadline), highWord(deadline)) as Status;
}

export function yieldTurn(): void {
  environmentCall(Hypercall.Yield, 0);
}

export function setPriority(priority: u32): Status {
  return environmentCall(Hypercall.ThreadPriority, 0, priority) as Status;
}

/** Bit n stands for the instance's hart n. Returns on one of them. */
export function setAffinity(low: u32, high: u32 = 0): Status {
  return environmentCall(Hypercall.ThreadAffinity, 0, low, high) as Status;
}

export function currentHart(): u32 {
  return environmentCall(Hypercall.ThreadHart, 0);
}
