import { Access, Hypercall, MAPPING_AREA_OFFSET, type MemoryFigure, PAGE_BYTES, type Status } from '../abi/index';
import { slotBase } from './start';

export const READ_WRITE = Access.Read | Access.Write;

/** The address of a page of the area that the program leaves free for mappings. */
export function mappingAddress(index: u32): u32 {
  return slotBase() + MAPPING_AREA_OFFSET + index * PAGE_BYTES;
}

export function allocatePage(): i32 {
  return environmentCall(Hypercall.PageAllocate, 0);
}

export function freePage(frame: u32): Status {
  return environmentCall(Hypercall.PageFree, 0, frame) as Status;
}

export function mapPage(address: u32, frame: u32, access: u32 = READ_WRITE): Status {
  return environmentCall(Hypercall.PageMap, 0, address, frame, access) as Status;
}

export function unmapPage(address: u32): Status {
  return environmentCall(Hypercall.PageUnmap, 0, address) as Status;
}

export function sharePage(frame: u32, domain: u32, writable: boolean): Status {
  return environmentCall(Hypercall.PageShare, 0, frame, domain, u32(writable)) as Status;
}

/** The frame behind an address, as DMA needs it. */
export function lookUpPage(address: u32): i32 {
  return environmentCall(Hypercall.PageLookup, 0, address);
}

/** The frame holds Sv32 leaf entries, and is mapped writable nowhere. */
export function pinTable(frame: u32): Status {
  return environmentCall(Hypercall.PagePin, 0, frame) as Status;
}

export function unpinTable(frame: u32): Status {
  return environmentCall(Hypercall.PageUnpin, 0, frame) as Status;
}

export function attachTable(slotAddress: u32, frame: u32): Status {
  return environmentCall(Hypercall.TableAttach, 0, slotAddress, frame) as Status;
}

export function detachTable(slotAddress: u32): Status {
  return environmentCall(Hypercall.TableDetach, 0, slotAddress) as Status;
}

export function memoryUsage(figure: MemoryFigure): i32 {
  return environmentCall(Hypercall.MemoryUsage, 0, figure);
}
