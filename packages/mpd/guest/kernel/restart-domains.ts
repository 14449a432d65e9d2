// A domain that is no component is a protection domain of one, and restarts from its initial image as a whole.

import {
  DomainFlag,
  type Failure,
  MAX_DOMAINS,
  recordStep,
  recoverDomain,
  reportRecovered,
  restartDomain,
  Scope,
} from '@faultline/platform/guest/kernel';
import { Step } from '../protocol';

const MPD = option<u32>('mpd.id');

/** @persistent */
const restarts = array<u8>(MAX_DOMAINS);

function recover(failure: Failure): boolean {
  const domain = failure.domain;
  // The probe tests the system, so it gets no second chance. Components have manifest words.
  if (domain === null || domain.is(DomainFlag.Probe) || domain.extension(MPD) !== null) return false;
  if (domain.hasEnded || restarts[domain.id] >= option<u32>('mpd.maxRestarts')) return false;
  restarts[domain.id]++;
  recordStep(Scope.Domain, MPD, Step.RestartDomain, domain.id);
  restartDomain(domain, failure.cause, MPD);
  reportRecovered(Scope.Domain, MPD, domain.id);
  return true;
}

recoverDomain.register(recover);
