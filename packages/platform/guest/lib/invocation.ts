import { Hypercall, type Status } from '../abi/index';

export type InvocationHandler = (a0: u32, a1: u32, a2: u32, a3: u32, caller: u32) => u32;

let invocationHandler: InvocationHandler | null = null;

/** Lets other domains run `handler` on their own threads, `count` at a time. Stacks are 16-byte aligned. */
export function serve(handler: InvocationHandler, stacks: u32, stackBytes: u32, count: u32): Status {
  invocationHandler = handler;
  return environmentCall(Hypercall.InvokeServe, 0, addressOf(runInvocation), stacks, stackBytes, count) as Status;
}

function runInvocation(a0: u32, a1: u32, a2: u32, a3: u32, caller: u32): never {
  const handler = invocationHandler as InvocationHandler;
  const result = handler(a0, a1, a2, a3, caller);
  for (;;) environmentCall(Hypercall.InvokeReturn, 0, result);
}

/** The low word is a `Status`, and the high word the callee's result. */
export function invoke(domain: u32, a0: u32 = 0, a1: u32 = 0, a2: u32 = 0, a3: u32 = 0): u64 {
  return environmentCallWide(Hypercall.Invoke, 0, domain, a0, a1, a2, a3);
}
