// No argument is trusted: each is checked before it is used as an index, an address or a name.

import { Hypercall, PLUGIN_HYPERCALLS, Status } from '../../abi/index';
import { ECALL_BYTES, Reg } from '../../common/index';
import { onHypercall, onHypercallBegin, onHypercallEnd, serveHypercall } from '../hooks';
import type { Thread } from '../sched/thread';
import { deviceCall } from './devices';
import { domainCall, invocationCall } from './domains';
import { eventCall } from './events';
import { memoryCall } from './memory';
import { syncCall } from './sync';
import { threadCall } from './threads';

/** @noinline */
export function handleHypercall(thread: Thread): void {
  onHypercallBegin(thread);
  const number = thread.frame.registers[Reg.A7];
  thread.frame.registers[Reg.Pc] += ECALL_BYTES;
  if (number < PLUGIN_HYPERCALLS) thread.complete(serveHypercall(thread, number as Hypercall));
  else if (!onHypercall(thread, number)) thread.complete(Status.Unknown);
  onHypercallEnd(thread);
}

export function routeHypercall(thread: Thread, call: Hypercall): i32 {
  if (call < Hypercall.DomainFind) return threadCall(thread, call);
  if (call < Hypercall.PageAllocate) return domainCall(thread, call);
  if (call < Hypercall.ChannelOpen) return memoryCall(thread, call);
  if (call < Hypercall.DeviceMap) return eventCall(thread, call);
  if (call < Hypercall.SemaphoreCreate) return deviceCall(thread, call);
  if (call < Hypercall.InvokeServe) return syncCall(thread, call);
  return invocationCall(thread, call);
}
