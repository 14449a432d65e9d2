// Reintegration, which a microreboot and a microreset share. It trusts only the tables of domains, threads and
// objects, the owners of frames, and the page tables. All lists and counts are made anew from those, so it does not
// matter how far the failed kernel had got with changing one. Each step may be repeated.

import {
  advanceWorkload,
  frames,
  harts,
  heap,
  KERNEL_HARTS,
  onHartRemoved,
  onKernelRebuilt,
  onRecoveryProgress,
  recordMeasurement,
  reportRecovered,
  Scope,
  thisHart,
} from '@faultline/platform/guest/kernel';
import { Figure, Step } from '../../protocol';
import { watchExceptions } from '../detect/exceptions';
import { watchForHangs } from '../detect/watchdog';
import { CHECKS, REHYPE, REINIT_LOCKS } from '../options';
import { deferredWork } from '../preserve/deferred-work';
import { reinitializeLocks } from '../preserve/locks';
import { releaseTables } from '../preserve/static-data';
import { retiredHarts } from '../preserve/stop-harts';
import { hartRecords, Phase, recovery, step } from '../state';
import { clearCensus } from './census';
import { adoptDomainList, recountDomains, resumeDomainList } from './domains';
import { rebuildFrames, usedFrames } from './frames';
import { rebuildHeap, surveyHeap } from './heap';
import { settleHypercalls } from './hypercalls';
import { restoreInterrupts } from './interrupts';
import { adoptObjects } from './objects';
import { restorePoolBounds } from './pools';
import { adoptThreads, wakeThreads } from './threads';

/** From here on, a failure of the recovery itself is detected. */
export function beginRebuilding(): void {
  step(Step.Restarted);
  watchExceptions(thisHart());
  watchForHangs(thisHart());
}

/** Nothing is allocated or locked before the end of this. */
export function rebuildMemory(): void {
  releaseTables();
  if (CHECKS) restorePoolBounds();
  clearCensus();
  onRecoveryProgress();
  adoptDomainList();
  adoptThreads();
  adoptObjects();
  surveyHeap();
  if (REINIT_LOCKS) reinitializeLocks();
  onRecoveryProgress();
  rebuildHeap();
  rebuildFrames();
  recountDomains();
  step(Step.MemoryRebuilt);
  recordMeasurement(REHYPE, Figure.HeapBytes, heap.usedBytes);
  recordMeasurement(REHYPE, Figure.UsedFrames, usedFrames(frames.kernelPool) + usedFrames(frames.domainPool));
}

export function resumeDomains(): void {
  deferredWork.requeue();
  settleHypercalls();
  onRecoveryProgress();
  restoreInterrupts();
  onRecoveryProgress();
  resumeDomainList();
  wakeThreads();
  onKernelRebuilt();
  onRecoveryProgress();
  for (let index: u32 = 0; index < KERNEL_HARTS; index++) {
    if (retiredHarts[index]) onHartRemoved(harts[index]);
    retiredHarts[index] = false;
  }
  for (const record of hartRecords) record.clear();
  reportRecovered(Scope.Kernel, REHYPE);
  advanceWorkload();
  recovery.enter(Phase.Running);
}
