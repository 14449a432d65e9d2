// Bounds on trying again. A relapse is a failure during a recovery, or the last one over again with its thread no
// further on. Too many in a row go up the ladder.

import { Cause, type Failure, harts, instance, now, passUp, Scope } from '@faultline/platform/guest/kernel';
import { Step } from '../../protocol';
import { CHECKS, RETRIES, WATCHDOG_MICROSECONDS } from '../options';
import { Fate, hartRecords, Phase, recovery, step } from '../state';
import { savedFrameOf } from './thread-state';

/** A failure this soon after the last may have the same cause. A hang takes up to two periods to be found. */
const PROBATION_MICROSECONDS = 3 * WATCHDOG_MICROSECONDS;
/** The most failures in a row that each come in the probation of the last, however they differ. */
const MAX_STREAK = 64;
/** One repetition may be chance. At the second, the thread is taken to be the cause. */
const RELAPSES_TO_BLAME_THREAD = 2;
const DIGEST_FACTOR = 31;

export class Attempts {
  private relapses: u32 = 0;
  private streak: u32 = 0;
  private signature: u32 = 0;
  private probationEnd: u64 = 0n;
  private reportedCause: u32 = 0;
  private reporter: u32 = 0;
  private subject: u32 = 0;

  /** The address of an object that a detector has found to be beyond repair, or 0. */
  get corruptObject(): u32 {
    return this.reportedCause === Cause.Corruption ? this.subject : 0;
  }

  /** For the first failure that a running kernel has. */
  begin(failure: Failure, index: u32): void {
    const signature = signatureOf(failure, index);
    this.streak = now() < this.probationEnd ? this.streak + 1 : 0;
    this.probationEnd = now() + instance.timeoutTicks(PROBATION_MICROSECONDS);
    if (this.streak > 0 && signature === this.signature) this.count();
    else this.relapses = 0;
    if (CHECKS && this.relapses >= RELAPSES_TO_BLAME_THREAD) hartRecords[index].fate = Fate.Lost;
    this.signature = signature;
    this.reportedCause = failure.cause;
    this.reporter = failure.reporter;
    this.subject = failure.subject;
  }

  relapse(failure: Failure): void {
    this.count();
    if (failure.cause !== Cause.Corruption) return;
    this.reportedCause = failure.cause;
    this.subject = failure.subject;
  }

  /** Does not return once the attempts are used up. */
  admit(): void {
    if (this.relapses > RETRIES || this.streak >= MAX_STREAK) this.giveUp();
  }

  giveUp(): never {
    recovery.enter(Phase.Unprotected);
    return passUp(Scope.Instance, this.reportedCause as Cause, this.reporter, this.subject);
  }

  private count(): void {
    this.relapses++;
    step(Step.Relapsed, this.relapses);
  }
}

/** @persistent */
export const attempts = new Attempts();

function signatureOf(failure: Failure, index: u32): u32 {
  let digest = failure.subject * DIGEST_FACTOR + failure.cause;
  const frame = savedFrameOf(harts[index]);
  if (frame === null) return digest;
  for (const value of frame.registers) digest = digest * DIGEST_FACTOR + value;
  return digest;
}
