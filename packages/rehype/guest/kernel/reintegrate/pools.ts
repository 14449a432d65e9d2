// Every other check goes by the bounds of the pools, so they come first. The manifest has all but how far each pool has
// been handed out, and that the frame table shows: the record of a frame in use holds the frame's own address.

import { type Frame, frames, PAGE_SHIFT, type Pool, zeroWords } from '@faultline/platform/guest/kernel';
import { holdsWord } from './roots';

export function restorePoolBounds(): void {
  const kernelEnd = frames.kernelPool.touchedEnd;
  const domainEnd = frames.domainPool.touchedEnd;
  frames.format();
  findTouchedEnd(frames.kernelPool, kernelEnd);
  findTouchedEnd(frames.domainPool, domainEnd);
}

function hasRecord(number: u32): boolean {
  return holdsWord(addressOf(frames.at(number)), sizeOf<Frame>(), number << PAGE_SHIFT);
}

/** One record may be damaged too, and then the next one or the failed kernel's own figure vouches for it. */
function findTouchedEnd(pool: Pool, claimedEnd: u32): void {
  const limit = pool.first + pool.available;
  let end = pool.first;
  while (end < limit && (hasRecord(end) || end + 1 === claimedEnd || (end + 1 < limit && hasRecord(end + 1)))) end++;
  // Frames beyond a longer gap are still in use if the last of them has its record.
  if (claimedEnd > end && claimedEnd <= limit && hasRecord(claimedEnd - 1)) end = claimedEnd;
  pool.setTouchedEnd(end);
}

/** At a boot that makes new pools, where an earlier kernel's records would pass for frames in use. */
export function eraseOldRecords(pool: Pool): void {
  const limit = pool.touchedEnd + pool.available;
  for (let number = pool.touchedEnd; number < limit && hasRecord(number); number++) {
    zeroWords(addressOf(frames.at(number)), sizeOf<Frame>());
  }
}
