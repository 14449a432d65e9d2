// The references that page-table entries hold, after Xen: a domain may hand the kernel a table that it has written
// itself, which is checked once, and which stays unwritable while anything uses it as a table.

import { Status } from '../../abi/index';
import { frameOfEntry, Pte, TABLE_ENTRIES } from '../../common/index';
import { type Frame, FrameOwner, FrameType, TypeClaim } from './frame';
import { frames } from './frame-table';

const ENTRY_FLAGS = 0x3ff;
const REQUIRED_FLAGS = Pte.Valid | Pte.Read | Pte.User;
const OPTIONAL_FLAGS = Pte.Write | Pte.Execute | Pte.Accessed | Pte.Dirty;

/** Takes the references for one leaf entry, if the domain may have it. */
export function retainMapping(entry: u32, domainHandle: u32): Status {
  if ((entry & ENTRY_FLAGS & ~OPTIONAL_FLAGS) !== REQUIRED_FLAGS) return Status.Invalid;
  const write = (entry & Pte.Write) !== 0;
  let status = Status.Denied;
  frames.lock.acquire();
  const frame = frames.find(frameOfEntry(entry));
  if (frame !== null && frame.allows(domainHandle, write)) {
    const isFree = !frame.isSaturated && (!write || frame.claimType(FrameType.Writable) === TypeClaim.Granted);
    if (isFree) frame.retain();
    status = isFree ? Status.Ok : Status.Busy;
  }
  frames.lock.release();
  return status;
}

/** For an entry that no hart can use any more. */
export function releaseMapping(entry: u32): void {
  const frame = frames.find(frameOfEntry(entry));
  if (frame === null) return;
  frames.lock.acquire();
  if ((entry & Pte.Write) !== 0) frame.dropType();
  frames.releaseLocked(frame);
  frames.lock.release();
}

/** Takes a reference to a domain's frame as a page table. `Busy` says that it is in transition: ask again. */
export function retainTable(frame: Frame, domainHandle: u32): Status {
  frames.lock.acquire();
  const isOwn = frame.owner === domainHandle && !frame.isSaturated;
  const claim = isOwn ? frame.claimType(FrameType.PageTable) : TypeClaim.Refused;
  if (claim === TypeClaim.Granted || claim === TypeClaim.MustValidate) frame.retain();
  frames.lock.release();
  if (claim === TypeClaim.MustValidate) return validateTable(frame, domainHandle);
  if (claim === TypeClaim.InTransition) return Status.Busy;
  return claim === TypeClaim.Granted ? Status.Ok : Status.Denied;
}

/** Makes a zeroed frame of the kernel's own a table. Its one reference becomes the table's. */
export function adoptAsTable(frame: Frame): void {
  frames.lock.acquire();
  frame.claimType(FrameType.PageTable);
  frame.setValidated(true);
  frames.lock.release();
}

export function releaseTable(frame: Frame): void {
  frames.lock.acquire();
  const isLast = frame.typeCount === 1;
  if (isLast) frame.setValidated(false);
  else dropTable(frame);
  frames.lock.release();
  if (isLast) invalidateTable(frame, TABLE_ENTRIES);
}

/** Sets or clears the pin, under the frame's owner. Whether that changed it. */
export function changePin(frame: Frame, domainHandle: u32, pinned: boolean): boolean {
  frames.lock.acquire();
  const changes = frame.owner === domainHandle && frame.isPinned !== pinned;
  if (changes) frame.setPinned(pinned);
  frames.lock.release();
  return changes;
}

/** Lets go of all that an ended domain owns. What others still map lives on as an orphan. */
export function releaseOwnedFrames(domainHandle: u32): void {
  for (let number = frames.domainPool.first; number < frames.domainPool.touchedEnd; number++) {
    const frame = frames.at(number);
    if (frame.owner !== domainHandle) continue;
    if (changePin(frame, domainHandle, false)) releaseTable(frame);
    frames.lock.acquire();
    frame.assignTo(FrameOwner.Orphan);
    frames.releaseLocked(frame);
    frames.lock.release();
  }
}

function validateTable(frame: Frame, domainHandle: u32): Status {
  const entries = fromAddress<Pointer<u32>>(frame.address);
  for (let index: u32 = 0; index < TABLE_ENTRIES; index++) {
    const entry = entries[index];
    if ((entry & Pte.Valid) !== 0 && retainMapping(entry, domainHandle) !== Status.Ok) {
      invalidateTable(frame, index);
      return Status.Invalid;
    }
  }
  frames.lock.acquire();
  frame.setValidated(true);
  frames.lock.release();
  return Status.Ok;
}

/** Drops the references of the first `count` entries, and then the last use of the frame as a table. */
function invalidateTable(frame: Frame, count: u32): void {
  for (let at = frame.address, end = at + count * 4; at < end; at += 4) {
    const entry = load32(at);
    if ((entry & Pte.Valid) !== 0) releaseMapping(entry);
  }
  frames.lock.acquire();
  dropTable(frame);
  frames.lock.release();
}

function dropTable(frame: Frame): void {
  frame.dropType();
  frames.releaseLocked(frame);
}
