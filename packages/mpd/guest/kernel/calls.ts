// The plugin's hypercalls, and the kernel's own as a migrating thread makes them.

import {
  Hypercall,
  PAGE_BYTES,
  PLUGIN_HYPERCALLS,
  Reg,
  Resume,
  serveHypercall,
  SLOT_BYTES,
  Status,
  type Thread,
  ThreadState,
  wake,
} from '@faultline/platform/guest/kernel';
import { Call, STUB_PAGE } from '../protocol';
import { type Activation, activationOf } from './activation';
import { type Component, componentAt } from './component';
import { invoke, returnToClient } from './invocation';
import { open, provide } from './lifecycle';
import { merge, split } from './primitives';
import { park } from './resumption';
import { takeSurvey } from './survey';
import { COMPONENTS, components, configurationLock, MPD, policyDomainId } from './system';

export function serveCall(thread: Thread, hypercall: u32): boolean {
  const call = hypercall - MPD * PLUGIN_HYPERCALLS;
  if (call >= Call.Count) return false;
  const activation = activationOf(thread);
  if (call === Call.Pass) thread.complete(Status.Ok);
  else if (call >= Call.Merge) thread.complete(policyCall(thread, call as Call));
  else thread.complete(activation === null ? Status.Denied : componentCall(thread, activation, call as Call));
  return true;
}

function componentCall(thread: Thread, activation: Activation, call: Call): i32 {
  if (call === Call.Invoke) return invoke(thread, activation);
  if (call === Call.Return) return returnToClient(thread, activation);
  if (activation.outer !== null) return Status.Denied;
  if (call === Call.Park) return park(thread, activation);
  if (call === Call.Provide) return provide(activation.component, thread.argument(0), thread.argument(1));
  configurationLock.acquire();
  const status = open(activation.component, thread);
  configurationLock.release();
  return status;
}

function policyCall(thread: Thread, call: Call): Status {
  if (thread.domain.id !== policyDomainId()) return Status.Denied;
  const first = thread.argument(0);
  const second = thread.argument(1);
  let status = Status.Invalid;
  configurationLock.acquire();
  if (call === Call.Survey) status = takeSurvey(thread, first, second !== 0);
  else if (first < COMPONENTS && call === Call.Split) status = split(components[first]);
  else if (first < COMPONENTS && second < COMPONENTS) status = merge(components[first], components[second]);
  configurationLock.release();
  return status;
}

/**
 * The kernel knows a thread by its home, but ports, devices and objects belong to the component whose code asks, which
 * only the `pc` tells.
 */
export function serveAsComponent(thread: Thread, call: Hypercall): i32 {
  const activation = activationOf(thread);
  if (activation === null) return serveHypercall.base(thread, call);
  const component = componentAt(thread.frame.registers[Reg.Pc]);
  if (!isAllowed(thread, call, component)) return Status.Denied;
  const domain = component === null ? null : component.domain;
  if (domain === null) return Status.PeerLost;
  thread.moveTo(domain, thread.space, null);
  const result = serveHypercall.base(thread, call);
  if (thread.state !== ThreadState.Finished) thread.moveTo(thread.home, thread.space, null);
  if (result !== Resume.Restart || !hasFailedCaller(activation)) return result;
  // The sooner it returns, the sooner its failed caller can start again.
  wake(thread);
  return Status.TimedOut;
}

/** Its threads have one invocation stack, and take no upcall, which could find them in another protection domain. */
function isAllowed(thread: Thread, call: Hypercall, component: Component | null): boolean {
  if (call === Hypercall.PageMap || call === Hypercall.PageUnmap) return isOwnPage(component, thread.argument(0));
  if (call === Hypercall.DeviceMap) return isOwnPage(component, thread.argument(1));
  if (call === Hypercall.TableAttach || call === Hypercall.TableDetach) return false;
  return call !== Hypercall.EventHandler && call < Hypercall.InvokeServe;
}

/** Within its slot, but for the two pages of stubs and capabilities, to which the kernel writes. */
function isOwnPage(component: Component | null, address: u32): boolean {
  return componentAt(address) === component && (address % SLOT_BYTES) - STUB_PAGE >= 2 * PAGE_BYTES;
}

function hasFailedCaller(activation: Activation): boolean {
  for (let outer = activation.outer; outer !== null; outer = outer.outer) {
    if (outer.protectionDomain.isDoomed) return true;
  }
  return false;
}
