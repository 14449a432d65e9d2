// A driver domain or a privileged domain serves the others, and its loss would take them with it. One that the kernel
// created at boot, and that a failure has ended, is created again. Its clients and the domain table hold what it needs.

import {
  type Domain,
  DomainField,
  DomainFlag,
  domains,
  type Failure,
  instance,
  MAX_DOMAINS,
  now,
  Scope,
} from '@faultline/platform/guest/kernel';
import { Step } from '../../protocol';
import { RETRIES } from '../options';
import { step } from '../state';

/** A domain that ends badly this soon after a failure is taken to be its victim, and not to have been meant to end. */
const AFTERMATH_MICROSECONDS = 50_000;

export class Restarts {
  private aftermathEnd: u64 = 0n;
  /** By id: restarts in a row, of a domain that keeps failing by itself. */
  private readonly counts = array<u8>(MAX_DOMAINS);

  /** `isOwnFault` says that a domain failed by itself, which it may well do again at once. */
  noteFailure(isOwnFault: boolean): void {
    if (!isOwnFault || now() >= this.aftermathEnd) {
      for (let id: u32 = 0; id < instance.domainCount; id++) this.counts[id] = 0;
    }
    this.aftermathEnd = now() + instance.timeoutTicks(AFTERMATH_MICROSECONDS);
  }

  /** The kernel creates a returning domain once its id is free. */
  noteLoss(id: u32): void {
    if (!isRestartable(id) || domains.isReturning(id) || now() >= this.aftermathEnd || this.counts[id] > RETRIES)
      return;
    this.counts[id]++;
    domains.setReturning(id, true);
    step(Step.DomainRestarted, id);
  }
}

/** @persistent */
export const restarts = new Restarts();

function isDriver(id: u32): boolean {
  const manifest = instance.domainManifest(id);
  return manifest[DomainField.DeviceCount] > 0 && (manifest[DomainField.Flags] & DomainFlag.Awaited) === 0;
}

function isRestartable(id: u32): boolean {
  const flags = instance.domainManifest(id)[DomainField.Flags];
  return (flags & DomainFlag.Start) !== 0 && (isDriver(id) || (flags & DomainFlag.Privileged) !== 0);
}

export function noteWideFailure(failure: Failure): void {
  if (failure.scope >= Scope.Hart) restarts.noteFailure(false);
}

/** After every other handler of the `domain` rung has declined. It declines too, and the domain is lost. */
export function noteDomainFailure(_failure: Failure): boolean {
  restarts.noteFailure(true);
  return false;
}

/** A driver's work is never done, whatever its exit code says. */
export function noteEnd(domain: Domain): void {
  if (domain.status !== 0 || isDriver(domain.id)) restarts.noteLoss(domain.id);
}
