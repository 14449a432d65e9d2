// Tasklets all run as soon as their hart has served its interrupts. Work items run one at a time, with interrupts,
// tasklets and cross-hart calls served between them.

import { Attention, type Hart } from '../hart';
import { JobQueue } from './job';

/** Work that any hart may do. */
export const unboundWork = new JobQueue(null, Attention.Work);

export function runTasklets(hart: Hart): void {
  while (hart.worker.runOne(hart.tasklets));
}

/** Whether there was an item. */
export function runWork(hart: Hart): boolean {
  if (!hart.worker.runOne(hart.work) && !hart.worker.runOne(unboundWork)) return false;
  hart.request(Attention.Work);
  return true;
}
