import { type Hart, thisHart } from '@faultline/platform/guest/kernel';

/** Work item (ii). The job that the dead hart was running is started again, ahead of those that were bound to it. */
export function migrateWork(dead: Hart): void {
  const queue = thisHart().work;
  const interrupted = dead.worker.running;
  if (interrupted !== null) queue.add(interrupted);
  dead.worker.assign(null);
  queue.adopt(dead.work);
}
