// Components and their threads come and go with the kernel's domains and threads.

import {
  Cause,
  type Domain,
  DomainField,
  heap,
  loseDomain,
  slotOf,
  Status,
  type Thread,
} from '@faultline/platform/guest/kernel';
import { ComponentRecord, STACKS, Transfer } from '../protocol';
import { Activation, activationOf, setActivation } from './activation';
import { generateStubs, relink } from './capabilities';
import { type Component, componentOf, Phase } from './component';
import { endActivation } from './invocation';
import { removeFrom } from './primitives';
import { ProtectionDomain } from './protection-domain';
import { componentRecord, components, configurationLock, findManifest, functions, MPD, wakeCallers } from './system';

function createActivation(component: Component, stack: u32): Activation | null {
  const block = heap.allocate(sizeOf<Activation>());
  return block === 0 ? null : place(block, new Activation(component, stack));
}

/** At a cold boot. A server's activations, one for each of its stacks, last as long as the kernel's heap. */
export function setUpComponents(): void {
  findManifest();
  for (const component of components) {
    component.announce();
    const stacks: u32 = componentRecord(component.index)[ComponentRecord.Functions] === 0 ? 0 : STACKS;
    for (let stack: u32 = 0; stack < stacks; stack++) {
      const activation = createActivation(component, stack);
      if (activation !== null) component.putActivation(activation);
    }
  }
}

export function adoptDomain(domain: Domain): void {
  const component = componentOf(domain);
  if (component === null) return;
  const capabilities = generateStubs(component, domain.space, slotOf(domain.manifest[DomainField.Entry]));
  configurationLock.acquire();
  component.embody(domain, capabilities);
  const alone = capabilities === 0 ? null : ProtectionDomain.create(component.set);
  if (alone !== null) alone.install();
  configurationLock.release();
  if (alone === null) loseDomain(domain, Cause.Destroyed, MPD);
}

/** With `configurationLock` held: no more calls reach the component. Threads that are in it may finish. */
export function close(component: Component): void {
  const before = component.protectionDomain;
  component.setPhase(Phase.Gone);
  wakeCallers();
  if (before === null) return;
  const members = before.members;
  const mustRemove = members !== component.set && !before.isDoomed;
  // Short of memory, the others keep a mapping that they no longer use.
  if (!mustRemove || removeFrom(before, component)) component.moveTo(null);
  before.retireIfAbandoned();
  relink(members);
}

export function forgetDomain(domain: Domain): void {
  const component = componentOf(domain);
  if (component === null) return;
  configurationLock.acquire();
  close(component);
  configurationLock.release();
}

export function adoptThread(thread: Thread): void {
  const component = componentOf(thread.home);
  if (component === null) return;
  const home = createActivation(component, 0);
  configurationLock.acquire();
  const protectionDomain = component.protectionDomain;
  const isPlaced = home !== null && protectionDomain !== null;
  if (isPlaced) home.begin(protectionDomain, Transfer.None);
  configurationLock.release();
  if (isPlaced) return setActivation(thread, home);
  if (home !== null) heap.free(addressOf(home));
  loseDomain(thread.home, Cause.Destroyed, MPD);
}

export function forgetThread(thread: Thread): void {
  let activation = activationOf(thread);
  if (activation === null) return;
  setActivation(thread, null);
  for (let outer = activation.outer; outer !== null; outer = activation.outer) {
    endActivation(activation);
    activation = outer;
  }
  configurationLock.acquire();
  activation.end();
  configurationLock.release();
  heap.free(addressOf(activation));
}

export function provide(component: Component, index: u32, address: u32): Status {
  const record = componentRecord(component.index);
  if (index >= record[ComponentRecord.Functions] || slotOf(address) !== component.slot) return Status.Invalid;
  if (component.phase !== Phase.Starting) return Status.Denied;
  functions[record[ComponentRecord.FirstFunction] + index] = address;
  return Status.Ok;
}

/** With `configurationLock` held. Every declared function must have been provided. */
export function open(component: Component, thread: Thread): Status {
  const record = componentRecord(component.index);
  if (component.phase !== Phase.Starting) return Status.Denied;
  for (let index: u32 = 0; index < record[ComponentRecord.Functions]; index++) {
    if (functions[record[ComponentRecord.FirstFunction] + index] === 0) return Status.NotFound;
  }
  component.stubs.invoke = thread.argument(0);
  component.stubs.leave = thread.argument(1);
  component.open(thread.argument(2));
  relink(component.set);
  wakeCallers();
  return Status.Ok;
}
