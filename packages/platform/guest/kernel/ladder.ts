// A failure climbs from its own scope: object → domain → hart → kernel → instance → halt.
// A rung recovers (true), declines (false), or fails in turn and calls `passUp`.

import { Cause, MonitorFunction, RecordKind, Scope } from '../abi/index';
import { Line, record } from '../common/index';
import { putLine } from './console';
import type { Domain } from './domain/domain';
import { loseDomain } from './domain/lifecycle';
import { onFailure, recoverDomain, recoverHart, recoverKernel, recoverObject } from './hooks';
import { callMonitor } from './sbi';

/** Failures of the kernel with no recovery between them, beyond which its rungs are no longer asked. */
const MAX_UNRESOLVED = 16;

export class Failure {
  constructor(
    private width: Scope,
    readonly cause: Cause,
    /** The id of the plugin that found it, or `PLATFORM`. */
    readonly reporter: u32,
    /** What failed; `Cause` says what it is. */
    readonly subject: u32,
    /** The domain to which the damage is confined, if there is one. */
    readonly domain: Domain | null,
  ) {}

  get scope(): Scope {
    return this.width;
  }

  /** For a rung that declines a domain's failure and wants the higher rungs asked before the domain is given up. */
  widen(scope: Scope): void {
    this.width = scope;
  }
}

/** @persistent */
let unresolved: u32 = 0;

/** Returns if a rung has recovered in place, or if the failure was a domain's and that domain has been ended. */
export function raiseFailure(
  scope: Scope,
  cause: Cause,
  reporter: u32,
  subject: u32,
  domain: Domain | null = null,
): void {
  record(RecordKind.Detected, scope, reporter, cause, subject);
  const failure = onStack(new Failure(scope, cause, reporter, subject, domain));
  if (scope >= Scope.Kernel && atomicAdd(locationOf(unresolved), 1) >= MAX_UNRESOLVED) leaveToMonitor(failure);
  onFailure(failure);
  climb(failure);
}

/** For code that cannot go on from where it is: a rung that recovers resumes the hart elsewhere. */
export function raiseFatalFailure(scope: Scope, cause: Cause, reporter: u32, subject: u32): never {
  raiseFailure(scope, cause, reporter, subject);
  return passUp(Scope.Instance, cause, reporter, subject);
}

/** Hands a failure that was already detected to the rungs from `scope` up, when a recovery has failed. */
export function passUp(scope: Scope, cause: Cause, reporter: u32, subject: u32): never {
  const failure = onStack(new Failure(scope, cause, reporter, subject, null));
  climb(failure);
  return leaveToMonitor(failure);
}

/**
 * For a recovery on a higher rung that cannot save one domain, as when a thread's registers are gone. The `domain` rung
 * may yet bring it back. Of the rungs that it can widen the failure to, only the last has not been asked already.
 */
export function giveUpDomain(domain: Domain, cause: Cause, reporter: u32): void {
  if (recoverDomain.used && !domain.hasEnded) {
    const failure = onStack(new Failure(Scope.Domain, cause, reporter, domain.id, domain));
    if (reaches(failure, Scope.Domain) && recoverDomain(failure)) return;
    if (failure.scope === Scope.Instance) leaveToMonitor(failure);
  }
  loseDomain(domain, cause, reporter);
}

/** A mechanism calls this when its recovery is complete. */
export function reportRecovered(scope: Scope, reporter: u32, subject: u32 = 0): void {
  if (scope >= Scope.Kernel) unresolved = 0;
  record(RecordKind.Recovered, scope, reporter, 0, subject);
}

function climb(failure: Failure): void {
  const domain = failure.domain;
  if (recoverObject.used && reaches(failure, Scope.Object) && recoverObject(failure)) return;
  if (recoverDomain.used && domain !== null && reaches(failure, Scope.Domain) && recoverDomain(failure)) return;
  if (domain === null || failure.scope > Scope.Domain) {
    if (recoverHart.used && reaches(failure, Scope.Hart) && recoverHart(failure)) return;
    if (recoverKernel.used && reaches(failure, Scope.Kernel) && recoverKernel(failure)) return;
  }
  if (domain === null || failure.scope === Scope.Instance) leaveToMonitor(failure);
  loseDomain(domain, failure.cause);
}

function reaches(failure: Failure, rung: Scope): boolean {
  if (failure.scope > rung) return false;
  record(RecordKind.Escalated, rung, failure.reporter, failure.cause, failure.subject);
  return true;
}

function leaveToMonitor(failure: Failure): never {
  const line = onStack(new Line()).text('kernel: failure: ');
  if (failure.cause === Cause.Panic) line.text(fromAddress<string>(failure.subject));
  else if (failure.cause === Cause.KernelTrap) line.text('trap at ').hex(failure.subject);
  else line.text('cause ').decimal(failure.cause).text(' of ').hex(failure.subject);
  putLine(line);
  for (;;) callMonitor(MonitorFunction.Escalate, failure.cause, failure.reporter, failure.subject);
}
