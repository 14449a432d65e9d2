// Domains that a recovery gives up, so that the system need not be.

import {
  Cause,
  type Domain,
  domains,
  giveUpDomain,
  MAX_DOMAINS,
  record,
  RecordKind,
  Scope,
  zeroWords,
} from '@faultline/platform/guest/kernel';
import { isWithin } from '../addresses';
import { CHECKS, REHYPE, RESTART_DOMAINS } from '../options';
import { attempts } from '../preserve/attempts';
import { restarts } from './restart-domains';

export const enum Loss {
  None,
  /** It ends in the ordinary way, once the kernel runs again. */
  Doomed,
  /** Its own object was damaged. It has been taken out of the table, and its peers are yet to be told. */
  Discarded,
}

/**
 * By domain id.
 * @persistent
 * @align 4
 */
export const losses = array<u8>(MAX_DOMAINS);

/** Whether the failure is that a detector has found this object beyond repair. */
export function isReportedCorrupt(address: u32, bytes: u32): boolean {
  return CHECKS && isWithin(attempts.corruptObject, address, bytes);
}

export function forgetLosses(): void {
  zeroWords(addressOf(losses), MAX_DOMAINS);
}

export function doom(domain: Domain): void {
  losses[domain.id] = Loss.Doomed;
}

export function discard(id: u32): void {
  losses[id] = Loss.Discarded;
  domains.forget(id);
  record(RecordKind.DomainLost, Scope.Domain, REHYPE, id, Cause.Corruption);
  if (RESTART_DOMAINS) restarts.noteLoss(id);
}

export function giveUp(domain: Domain): void {
  giveUpDomain(domain, Cause.Destroyed, REHYPE);
}
