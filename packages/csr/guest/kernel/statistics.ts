// With the option `statistics`: what the paper's table 4 and its timelines are made from.

import {
  type Domain,
  DomainFlag,
  type Hart,
  KERNEL_HARTS,
  onDomainCreated,
  onTick,
  recordMeasurement,
  thisHart,
} from '@faultline/platform/guest/kernel';
import { Figure } from '../protocol';
import { CSR } from './removal';

export const STATISTICS = option<boolean>('csr.statistics');

/** Of outermost critical sections, on one hart. */
class TransactionCounts {
  private commits: u32 = 0;
  private aborts: u32 = 0;
  private fallbacks: u32 = 0;

  countCommit(): void {
    this.commits++;
  }

  countAbort(): void {
    this.aborts++;
  }

  countFallback(): void {
    this.fallbacks++;
  }

  publish(): void {
    recordMeasurement(CSR, Figure.Commits, this.commits);
    recordMeasurement(CSR, Figure.Aborts, this.aborts);
    recordMeasurement(CSR, Figure.Fallbacks, this.fallbacks);
  }
}

/**
 * In lines of their own, so that counting causes no conflict.
 * @align 64
 */
const counts = objects(KERNEL_HARTS, () => new TransactionCounts());

export function ownCounts(): TransactionCounts {
  return counts[thisHart().index];
}

function publishAtProbe(domain: Domain): void {
  if (!domain.is(DomainFlag.Probe)) return;
  for (const each of counts) each.publish();
}

function sampleQueue(hart: Hart): void {
  recordMeasurement(CSR, Figure.QueueLength, hart.runQueue.load);
}

if (STATISTICS) {
  onDomainCreated.register(publishAtProbe);
  onTick.register(sampleQueue);
}
