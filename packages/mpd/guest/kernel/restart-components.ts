// The `domain` rung for components: all that share the failed protection domain restart from their initial image.

import {
  Cause,
  type Domain,
  type Failure,
  interruptThread,
  Job,
  onKernelRebuilt,
  rcu,
  recordStep,
  recoverDomain,
  reportRecovered,
  resetProgramData,
  Scope,
  syncObjects,
  thisHart,
  threads,
} from '@faultline/platform/guest/kernel';
import { Step } from '../protocol';
import { activationOf } from './activation';
import { type Component, componentOf, Phase } from './component';
import { contain, giveUp } from './containment';
import { dropMappedPages } from './mapped-pages';
import { QUARANTINE_FAILURES } from './primitives';
import { ProtectionDomain } from './protection-domain';
import { offerEntries } from './resumption';
import { components, configurationLock, MPD } from './system';

const MAX_RESTARTS = option<u32>('mpd.maxRestarts');

/**
 * The components that failed before the grace period now under way began. When it is over, no hart runs in them.
 * @persistent
 */
let draining: u32 = 0;

class Restart extends Job {
  run(): void {
    configurationLock.acquire();
    const set = draining;
    for (const component of components) {
      if ((set & component.set) !== 0 && component.phase === Phase.Failed) reset(component);
    }
    offerEntries(set);
    draining = 0;
    drain();
    configurationLock.release();
    for (let index: u32 = 0; index < threads.end; index++) {
      const thread = threads.at(index);
      if (thread !== null && activationOf(thread) !== null) interruptThread(thread);
    }
    recordStep(Scope.Domain, MPD, Step.Restart, set);
    reportRecovered(Scope.Domain, MPD, set);
  }
}

const restart = new Restart();

/** With `configurationLock` held. */
function drain(): void {
  if (draining !== 0) return;
  for (const component of components) {
    if (component.phase === Phase.Failed) draining |= component.set;
  }
  if (draining !== 0) rcu.defer(restart);
}

/** It comes back in a protection domain of its own, and the policy may merge it again. */
function reset(component: Component): void {
  const domain = component.domain;
  const alone = domain === null ? null : ProtectionDomain.create(component.set);
  if (domain === null || alone === null) return giveUp(component);
  const doomed = component.protectionDomain;
  if (doomed !== null) doomed.retire();
  alone.install();
  syncObjects.destroyAllOf(domain);
  dropMappedPages(component, domain);
  resetProgramData(domain.manifest);
  component.setPhase(Phase.Starting);
}

/** A higher rung has lost the registers of one of the domain's threads, which may have been in any server. */
function visitedByThreadsOf(domain: Domain): u32 {
  let set: u32 = 0;
  for (let index: u32 = 0; index < threads.end; index++) {
    const thread = threads.at(index);
    const activation = thread === null || thread.home !== domain ? null : activationOf(thread);
    if (activation !== null && !activation.isParked) set |= activation.protectionDomain.members;
  }
  return set;
}

/** What the failed code could reach: the current thread's protection domain, which may be a stale one. */
function suspectsOf(component: Component, failure: Failure): u32 {
  if (failure.cause === Cause.HartDead || failure.cause === Cause.Destroyed) {
    return component.set | visitedByThreadsOf(failure.domain as Domain);
  }
  const thread = thisHart().runQueue.current;
  const activation = thread === null ? null : activationOf(thread);
  const reachable = activation === null ? 0 : activation.protectionDomain.members;
  return (reachable & component.set) !== 0 ? reachable : component.set;
}

function recover(failure: Failure): boolean {
  const component = failure.domain === null ? null : componentOf(failure.domain);
  if (component === null) return false;
  configurationLock.acquire();
  const isKnown = component.phase === Phase.Failed;
  const failures = isKnown ? 0 : component.countFailure();
  if (failures === QUARANTINE_FAILURES) recordStep(Scope.Domain, MPD, Step.Quarantine, component.index);
  if (!isKnown && failures <= MAX_RESTARTS) {
    recordStep(Scope.Domain, MPD, Step.Contain, contain(suspectsOf(component, failure)));
    drain();
  }
  configurationLock.release();
  // The cause may lie in the kernel, so its rung is asked once before the component is given up.
  if (failures === MAX_RESTARTS + 1) failure.widen(Scope.Kernel);
  return failures <= MAX_RESTARTS;
}

/** A rebuilt kernel has forgotten the grace period. */
function resume(): void {
  if (draining !== 0) rcu.defer(restart);
}

recoverDomain.register(recover);
onKernelRebuilt.register(resume, 1);
