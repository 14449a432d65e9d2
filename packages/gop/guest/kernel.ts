// The kernel's side: reports go to the ladder, and threads that leave a hart have their registers sealed.
import {
  Cause,
  onKernelRebuilt,
  onThreadCreated,
  onThreadDescheduled,
  raiseFailure,
  record,
  RecordKind,
  reportRecovered,
  Scope,
  type Thread,
  ThreadState,
} from '@faultline/platform/guest/kernel';
import { onCorrected, onUncorrectable } from './reports';
import type { SavedState } from './saved-state';
import { type Reset, takeStep } from './walk';

const GOP = option<u32>('gop.id');

// A correction is complete where it is made. Raising it would have other mechanisms prepare for a recovery.
onCorrected.register((subject) => {
  record(RecordKind.Detected, Scope.Object, GOP, Cause.Corruption, subject);
  reportRecovered(Scope.Object, GOP, subject);
});

onUncorrectable.register((subject) => raiseFailure(Scope.Object, Cause.Corruption, GOP, subject));

function sealRegisters(thread: Thread): void {
  memberOf<SavedState<0, 0, 0>>(thread, 'savedState')?.seal();
}

onThreadCreated.register(sealRegisters);

// A thread that is alone in its queue is about to run again.
onThreadDescheduled.register((thread, queue) => {
  if (memberOf<object>(thread, 'savedState') && (thread.state === ThreadState.Blocked || queue.load > 1))
    sealRegisters(thread);
});

// Harts that were stopped inside a method never leave it, which would suspend that object's checks for good.
onKernelRebuilt.register(() => {
  for (let step: u32 = 0; takeStep<Reset>(step);) step++;
});
