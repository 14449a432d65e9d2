// Each step of a removal takes effect exactly once, whichever harts die while they perform it. A step looks at its bit
// in the completion bitmap, does its work and sets the bit in one critical section, which lock elision turns into one
// transaction. Without elision a step may be cut short, so each is also written to be started again.

import {
  Job,
  type JobQueue,
  KERNEL_HARTS,
  recordStep,
  reportRecovered,
  Scope,
  unboundWork,
} from '@faultline/platform/guest/kernel';
import { RECOVERY_STEPS, Step, TASKLET_STEPS } from '../protocol';
import { CSR, recoveryLock, type Removal, removals } from './removal';
import { markFaulty } from './tasklets/mark-faulty';
import { migrateTasklets } from './tasklets/migrate-tasklets';
import { migrateCalls, resetInterrupts } from './tasklets/reset-interrupts';
import { closeTask } from './work/close-task';
import { migrateThreads } from './work/migrate-threads';
import { migrateWork } from './work/migrate-work';
import { updateServices, wakeSleepers } from './work/update-services';

/** A recovery tasklet or work item. Its id names the faulty hart and the step. */
class RecoveryJob extends Job {
  constructor(private readonly id: u32) {
    super();
  }

  run(): void {
    performThrough(removals[this.id / RECOVERY_STEPS], (this.id % RECOVERY_STEPS) as Step);
  }
}

const recoveryJobs = objects(KERNEL_HARTS * RECOVERY_STEPS, (id) => new RecoveryJob(id));

export function queueSteps(removal: Removal, first: Step, count: u32, queue: JobQueue): void {
  for (let step: u32 = first; step < first + count; step++) {
    if (!removal.hasCompleted(step as Step)) queue.add(recoveryJobs[removal.index * RECOVERY_STEPS + step]);
  }
}

/** Performs the earlier steps first, since a job may have overtaken one that lies in the queue of a second dead hart. */
export function performThrough(removal: Removal, last: Step): void {
  for (let step: u32 = 0; step <= last; step++) {
    if (removal.hasCompleted(step as Step)) continue;
    prepare(removal, step as Step);
    while (!advance(removal, step as Step));
  }
}

/** What no transaction can hold, because it touches devices or every hart's data. Repeating it does no harm. */
function prepare(removal: Removal, step: Step): void {
  if (step === Step.ResetInterrupts) resetInterrupts(removal.hart);
  else if (step === Step.UpdateServices) wakeSleepers();
}

/** Whether the step is complete. */
function advance(removal: Removal, step: Step): boolean {
  recoveryLock.acquire();
  if (!removal.hasCompleted(step) && perform(removal, step)) {
    removal.complete(step);
    recordStep(Scope.Hart, CSR, step, removal.index);
    if (removal.isComplete) reportRecovered(Scope.Hart, CSR, removal.index);
  }
  recoveryLock.release();
  return removal.hasCompleted(step);
}

/** `false` says that there is more to do than one transaction should hold. */
function perform(removal: Removal, step: Step): boolean {
  const dead = removal.hart;
  if (step === Step.MarkFaulty) markFaulty(dead);
  else if (step === Step.ResetInterrupts) return migrateCalls(dead);
  else if (step === Step.MigrateTasklets) migrateTasklets(dead);
  else if (step === Step.QueueWork) queueSteps(removal, Step.CloseTask, RECOVERY_STEPS - TASKLET_STEPS, unboundWork);
  else if (step === Step.CloseTask) closeTask(dead, removal.victim);
  else if (step === Step.MigrateWork) migrateWork(dead);
  else if (step === Step.UpdateServices) return updateServices(dead);
  else return migrateThreads(dead);
  return true;
}
