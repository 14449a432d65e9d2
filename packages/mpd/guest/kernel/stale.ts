// The two edge cases of stale protection domains (section 5.2.4).

import { Exception, recordStep, Reg, Scope, type Thread } from '@faultline/platform/guest/kernel';
import { CapabilityRecord, Step } from '../protocol';
import { type Activation, runIn } from './activation';
import { capabilityAt } from './capabilities';
import { componentAt } from './component';
import { mayShare } from './primitives';
import { capabilityRecord, components, configurationLock, functions, MPD } from './system';

/**
 * A thread that never returns would keep its protection domain for ever. So whenever it leaves the kernel in the
 * component that it entered by, it moves to the current one. The graph has no cycle, so it is then in no direct call.
 */
export function catchUp(thread: Thread, activation: Activation): void {
  const component = activation.component;
  if (componentAt(thread.frame.registers[Reg.Pc]) !== component) return;
  configurationLock.acquire();
  const current = component.protectionDomain;
  if (current !== null && !activation.protectionDomain.isDoomed) activation.moveTo(current);
  configurationLock.release();
  runIn(thread, activation);
}

/** Whether a page fault only shows that the thread's mappings lag behind the configuration, which is then mended. */
export function mendLaggingMapping(thread: Thread, activation: Activation, cause: u32, address: u32): boolean {
  if (cause < Exception.FetchPageFault) return false;
  const target = componentAt(address);
  if (target === null) return false;
  if ((activation.protectionDomain.members & target.set) === 0) {
    return cause === Exception.FetchPageFault && admitDirectCall(thread, activation, address);
  }
  // Another hart has merged the component in.
  fenceMappings();
  return activation.needsFence();
}

/** The capability said to call directly, and the thread is in a protection domain without the server. */
function admitDirectCall(thread: Thread, activation: Activation, address: u32): boolean {
  const own = activation.protectionDomain;
  const number = capabilityAt(thread.frame.registers[Reg.A4], own.members);
  if (number < 0) return false;
  const capability = capabilityRecord(number);
  if (functions[capability[CapabilityRecord.Function]] !== address) return false;
  const client = components[capability[CapabilityRecord.Client]];
  const server = components[capability[CapabilityRecord.Server]];

  configurationLock.acquire();
  const areTogether = client.protectionDomain === server.protectionDomain;
  const extendsStale = own.isStale && !own.isDoomed && areTogether && mayShare(own.members | server.set);
  if (extendsStale) own.include(server.set);
  configurationLock.release();
  if (extendsStale) recordStep(Scope.Domain, MPD, Step.ExtendStale, server.index);
  // They have been split again, or the stale members include one that must not meet the server.
  else thread.frame.registers[Reg.Pc] = client.stubs.invoke;
  fenceMappings();
  return true;
}
