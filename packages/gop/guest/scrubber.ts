// Idle harts check the objects that nobody is using, so that a second error does not join a first. A hart takes one
// short step at a time, and serves interrupts between steps.
import { instance, now, onIdle, Timer } from '@faultline/platform/guest/kernel';
import { type Scrub, takeStep } from './walk';

const PERIOD_MICROSECONDS = option<u32>('gop.scrubMicroseconds');

let nextStep: u32 = 0;
let isResting: u32 = 0;

/** Armed on the hart that finishes a pass, since that one is likely to be idle for the next. */
class ScrubTimer extends Timer {
  expire(): void {
    nextStep = 0;
    isResting = 0;
  }
}

const timer = new ScrubTimer();

onIdle.register(() => {
  if (isResting !== 0) return false;
  if (takeStep<Scrub>(atomicAdd(locationOf(nextStep), 1))) return true;
  if (atomicSwap(locationOf(isResting), 1) === 0) timer.arm(now() + instance.ticks(PERIOD_MICROSECONDS));
  return false;
});
