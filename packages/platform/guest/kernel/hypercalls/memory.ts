import { Access, Hypercall, MemoryFigure, PAGE_SHIFT, Status } from '../../abi/index';
import { leafEntry, Pte, slotOf } from '../../common/index';
import type { Domain } from '../domain/domain';
import { provideTable } from '../domain/loader';
import { domains } from '../domain/table';
import { onHypercallCommit } from '../hooks';
import { isUserPage } from '../memory/address-space';
import { type Frame, FrameOwner } from '../memory/frame';
import { frames } from '../memory/frame-table';
import { heap } from '../memory/heap';
import { changePin, releaseMapping, releaseTable, retainMapping, retainTable } from '../memory/page-types';
import { Resume, type Thread } from '../sched/thread';

const ALL_ACCESS = Access.Read | Access.Write | Access.Execute;

export function memoryCall(thread: Thread, call: Hypercall): i32 {
  const first = thread.argument(0);
  switch (call) {
    case Hypercall.PageAllocate:
      return allocate(thread.domain);
    case Hypercall.PageFree:
    case Hypercall.PageShare:
    case Hypercall.PagePin:
    case Hypercall.PageUnpin: {
      const frame = frames.find(first);
      return frame === null ? Status.Denied : frameCall(thread, call, frame);
    }
    case Hypercall.PageMap:
    case Hypercall.PageUnmap:
    case Hypercall.TableAttach:
    case Hypercall.TableDetach:
      return isUserPage(first) ? mappingCall(thread, call, first) : Status.Invalid;
    case Hypercall.PageLookup: {
      const physical = thread.space.translate(first);
      return physical === 0 ? Status.NotFound : physical >> PAGE_SHIFT;
    }
    case Hypercall.MemoryUsage:
      return usage(first as MemoryFigure);
    default:
      return Status.Unknown;
  }
}

function frameCall(thread: Thread, call: Hypercall, frame: Frame): i32 {
  const domain = thread.domain;
  if (call === Hypercall.PageFree) return free(domain, frame);
  if (call === Hypercall.PageShare) return share(domain, frame, thread.argument(1), thread.argument(2) !== 0);
  if (call === Hypercall.PageUnpin) {
    if (frame.owner !== domain.handle) return Status.Denied;
    if (changePin(frame, domain.handle, false)) releaseTable(frame);
    return Status.Ok;
  }
  const result = claimTable(thread, frame);
  if (result === Status.Ok && !changePin(frame, domain.handle, true)) releaseTable(frame);
  return result;
}

function mappingCall(thread: Thread, call: Hypercall, address: u32): i32 {
  if (call === Hypercall.PageMap) return map(thread, address, thread.argument(1), thread.argument(2));
  if (call === Hypercall.PageUnmap) return thread.space.unmap(thread, address, false);
  if (call === Hypercall.TableAttach) return attach(thread, address, thread.argument(1));
  const table = thread.space.tableOf(slotOf(address));
  if (table !== null && table.owner !== thread.domain.handle) return Status.Denied;
  return thread.space.unmap(thread, address, true);
}

function allocate(domain: Domain): i32 {
  if (!domain.chargePages(1)) return Status.NoMemory;
  // It gets its owner only when it is clean, or another thread could map it first.
  const frame = frames.allocateZeroed(frames.domainPool, FrameOwner.Kernel);
  if (frame === null) {
    domain.chargePages(-1);
    return Status.NoMemory;
  }
  frames.lock.acquire();
  frame.assignTo(domain.handle);
  onHypercallCommit(frame.address >> PAGE_SHIFT);
  frames.lock.release();
  return frame.address >> PAGE_SHIFT;
}

function free(domain: Domain, frame: Frame): Status {
  let status = Status.Denied;
  frames.lock.acquire();
  if (frame.owner === domain.handle) status = frame.referenceCount === 1 ? Status.Ok : Status.Busy;
  if (status === Status.Ok) {
    frames.releaseLocked(frame);
    onHypercallCommit(Status.Ok);
  }
  frames.lock.release();
  if (status === Status.Ok) domain.chargePages(-1);
  return status;
}

function share(domain: Domain, frame: Frame, peerName: u32, write: boolean): Status {
  const peer = domains.find(peerName);
  if (peer === null) return Status.PeerLost;
  frames.lock.acquire();
  const isOwner = frame.owner === domain.handle;
  if (isOwner) frame.grant(peer.handle, write);
  frames.lock.release();
  return isOwner ? Status.Ok : Status.Denied;
}

/** Gives the slot of an address a table at the domain's cost, if it has none. */
export function ensureTable(thread: Thread, address: u32): boolean {
  if (thread.space.entryLocation(address) !== 0) return true;
  if (!thread.domain.chargePages(1)) return false;
  if (provideTable(thread.space, address, frames.domainPool)) return true;
  thread.domain.chargePages(-1);
  return false;
}

function map(thread: Thread, address: u32, number: u32, access: u32): Status {
  if ((access & ~ALL_ACCESS) !== 0) return Status.Invalid;
  const frame = frames.find(number);
  if (frame === null) return Status.Denied;
  if (!ensureTable(thread, address)) return Status.NoMemory;
  const entry = leafEntry(frame.address, access | Pte.User);
  const retained = retainMapping(entry, thread.domain.handle);
  if (retained !== Status.Ok) return retained;
  const status = thread.space.map(address, entry);
  if (status !== Status.Ok) releaseMapping(entry);
  return status;
}

function attach(thread: Thread, address: u32, number: u32): i32 {
  const frame = frames.find(number);
  if (frame === null) return Status.Denied;
  const result = claimTable(thread, frame);
  if (result !== Status.Ok) return result;
  if (thread.space.attach(address, frame)) {
    onHypercallCommit(Status.Ok);
    return Status.Ok;
  }
  releaseTable(frame);
  return Status.Busy;
}

/** Waits, by trying again, for a validation that another hart has begun. */
function claimTable(thread: Thread, frame: Frame): i32 {
  const status = retainTable(frame, thread.domain.handle);
  return status === Status.Busy ? Resume.Restart : status;
}

function usage(figure: MemoryFigure): i32 {
  if (figure === MemoryFigure.FreeKernelFrames) return frames.kernelPool.available;
  if (figure === MemoryFigure.FreeDomainFrames) return frames.domainPool.available;
  return figure === MemoryFigure.HeapBytes ? heap.usedBytes : Status.Invalid;
}
