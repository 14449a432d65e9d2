// The life of an instance: the domains that start at boot, then the liveness probe, then the end.

import { DomainField, DomainFlag, ExitCode, RecordKind, Status } from '../abi/index';
import { PLATFORM, record } from '../common/index';
import { createDomain } from './domain/lifecycle';
import { domains } from './domain/table';
import { defersDomain, holdsWorkload } from './hooks';
import { instance } from './instance';
import { assert } from './panic';
import { finishInstance } from './sbi';

/** @persistent */
let probeAnnounced: u32 = 0;

function hasFlag(id: u32, flag: DomainFlag): boolean {
  return (instance.domainManifest(id)[DomainField.Flags] & flag) !== 0;
}

export function startWorkload(): void {
  for (let id: u32 = 0; id < instance.domainCount; id++) {
    if (hasFlag(id, DomainFlag.Start) && !defersDomain(id)) {
      assert(createDomain(id) >= 0, 'startWorkload: the kernel pool is too small');
    }
  }
  record(RecordKind.WorkloadStarted, 0, PLATFORM, 0, 0);
}

/**
 * Called when an awaited domain or the probe is gone. It goes by the domain table alone, so it may be called again.
 * An instance with no awaited domain serves until the machine ends.
 */
export function advanceWorkload(): void {
  let probe = -1;
  let awaitsAny = false;
  for (let id: u32 = 0; id < instance.domainCount; id++) {
    if (hasFlag(id, DomainFlag.Probe)) {
      probe = id;
    } else if (hasFlag(id, DomainFlag.Awaited)) {
      if (domains.isReturning(id) || domains.at(id) !== null) return;
      awaitsAny = true;
    }
  }
  if (!awaitsAny || holdsWorkload()) return;
  if (probe < 0) finishInstance(ExitCode.Success);
  advanceProbe(probe);
}

function advanceProbe(id: u32): void {
  if (atomicSwap(locationOf(probeAnnounced), 1) === 0) record(RecordKind.ProbeStarted, 0, PLATFORM, 0, 0);
  const result = createDomain(id, true);
  if (result >= 0 || result === Status.Busy) return;
  const passed = result === Status.Denied && domains.lastStatus(id) === 0;
  finishInstance(passed ? ExitCode.Success : ExitCode.ProbeFailed);
}
