// A hart that dies between two critical sections holds no lock, but may take a reference to a domain with it. That
// domain would never be freed, and whoever waits for its end would wait for ever. So once a hart has been removed, a
// collector looks for domains that no thread and no job is concerned with. One that is so at two looks, a grace period
// apart, is not merely in the hands of a living hart.

import {
  advanceWorkload,
  Cause,
  type Domain,
  domains,
  giveUpDomain,
  harts,
  instance,
  Job,
  MAX_DOMAINS,
  now,
  rcu,
  recordStep,
  Scope,
  type Thread,
  threads,
  Timer,
} from '@faultline/platform/guest/kernel';
import { Step } from '../protocol';
import { CSR, recoveryLock } from './removal';

const PERIOD_MICROSECONDS = 1000;

class Collector extends Job {
  /** By id, the handle of a domain that was abandoned at the last look. */
  private readonly suspects = array<u32>(MAX_DOMAINS);

  run(): void {
    const inhabited = onStack(array<boolean>(MAX_DOMAINS));
    for (let index: u32 = 0; index < threads.end; index++) {
      const thread = threads.at(index);
      if (thread !== null) noteDomainsOf(thread, inhabited);
    }
    for (let id: u32 = 0; id < instance.domainCount; id++) {
      const domain = inhabited[id] ? null : domains.at(id);
      const suspect = this.suspects[id];
      this.suspects[id] = 0;
      if (domain === null || !isAbandoned(domain)) continue;
      if (suspect === domain.handle) collect(domain);
      else this.suspects[id] = domain.handle;
    }
    advanceWorkload();
    recoveryLock.acquire();
    startCollector();
    recoveryLock.release();
  }
}

class CollectorTimer extends Timer {
  expire(): void {
    rcu.defer(collector);
  }
}

const collector = new Collector();
const collectorTimer = new CollectorTimer();

/** With the recovery lock held, as only one hart at a time may arm a timer. */
export function startCollector(): void {
  if (!collectorTimer.isArmed) collectorTimer.arm(now() + instance.ticks(PERIOD_MICROSECONDS));
}

function noteDomainsOf(thread: Thread, inhabited: Pointer<boolean>): void {
  inhabited[thread.home.id] = true;
  inhabited[thread.domain.id] = true;
  for (let call = thread.invocation; call !== null; call = call.outer) inhabited[call.caller.id] = true;
}

/** For a domain with no thread in it. The order of the tests follows that of a domain's end. */
function isAbandoned(domain: Domain): boolean {
  if (!domain.hasEnded) return !domain.server.isServing;
  return !isPending(domain.teardown) && !isPending(domain.reaper) && domains.at(domain.id) === domain;
}

function isPending(job: Job): boolean {
  if (job.isQueued) return true;
  for (const hart of harts) {
    if (hart.worker.running === job) return true;
  }
  return false;
}

function collect(domain: Domain): void {
  recordStep(Scope.Hart, CSR, Step.Collected, domain.id);
  if (domain.hasEnded) rcu.defer(domain.reaper);
  else giveUpDomain(domain, Cause.HartDead, CSR);
}
