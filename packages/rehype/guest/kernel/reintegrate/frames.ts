// The frame table is kept, and the pools' free lists are made anew from it.

import { FrameOwner, frames, onRecoveryProgress, type Pool } from '@faultline/platform/guest/kernel';
import { CHECKS, RESET_PAGE_COUNTER } from '../options';
import { recountFrames } from './frame-counts';

export function rebuildFrames(): void {
  if (RESET_PAGE_COUNTER && CHECKS) recountFrames();
  rebuildPool(frames.kernelPool);
  rebuildPool(frames.domainPool);
}

function rebuildPool(pool: Pool): void {
  pool.forgetFree();
  for (let number = pool.first; number < pool.touchedEnd; number++) {
    onRecoveryProgress();
    const frame = frames.at(number);
    // Reset page counter: a frame that is in use as a table and not validated is taken to be in the hands of another
    // hart, and the retried hypercall would wait for that hart for ever.
    if (RESET_PAGE_COUNTER && frame.typeCount > 0 && !frame.isValidated) {
      frame.dropType();
      if (frame.referenceCount > 1) frame.release();
    }
    if (frame.owner === FrameOwner.Free && frame.referenceCount === 0) pool.put(frame);
  }
}

export function usedFrames(pool: Pool): u32 {
  let count: u32 = 0;
  for (let number = pool.first; number < pool.touchedEnd; number++)
    count += u32(frames.at(number).owner !== FrameOwner.Free);
  return count;
}
