// The pages of a migrating address space, by number: its data and stack, then those that it has allocated and mapped.
// Its code is at the destination already.

import {
  Access,
  type Domain,
  DomainField,
  frameOfEntry,
  frames,
  leafEntry,
  manifestRecord,
  MAPPING_AREA_BYTES,
  MAPPING_AREA_OFFSET,
  PAGE_BYTES,
  Pte,
  retainMapping,
  SegmentField,
  SLOT_BYTES,
  Status,
} from '@faultline/platform/guest/kernel';
import { MAX_MAPPED_PAGES, MAX_MIGRATING_PAGES } from '../../abi/index';
import type { Capsule } from '../../abi/structures';

const ALL_ACCESS = Access.Read | Access.Write | Access.Execute;

function mappingArea(domain: Domain): u32 {
  return (domain.manifest[DomainField.Entry] & ~(SLOT_BYTES - 1)) + MAPPING_AREA_OFFSET;
}

/** The physical address of a page of data or stack. Beyond them, their number. */
function findStaticPage(domain: Domain, page: u32): u32 {
  let passed: u32 = 0;
  for (let index: u32 = 0; index < domain.manifest[DomainField.SegmentCount]; index++) {
    const segment = manifestRecord(domain.manifest[DomainField.Segments], index, SegmentField.Words);
    if ((segment[SegmentField.Access] & Access.Write) === 0) continue;
    if (page - passed < segment[SegmentField.Pages])
      return segment[SegmentField.Physical] + (page - passed) * PAGE_BYTES;
    passed += segment[SegmentField.Pages];
  }
  return passed;
}

export function staticPageCount(domain: Domain): u32 {
  return findStaticPage(domain, 0x7fff_ffff);
}

/** Whether the address space can migrate: all that it maps is its own, and within the bounds. */
export function listPages(domain: Domain, capsule: Capsule): boolean {
  const area = mappingArea(domain);
  const entries = fromAddress<Pointer<u32>>(domain.space.entryLocation(area));
  let count: u32 = 0;
  for (let index: u32 = 0; index < MAPPING_AREA_BYTES / PAGE_BYTES; index++) {
    const entry = entries[index];
    if ((entry & Pte.Valid) === 0) continue;
    const frame = frames.find(frameOfEntry(entry));
    if (frame === null || frame.owner !== domain.handle || count === MAX_MAPPED_PAGES) return false;
    capsule.mapped[count++] = area + index * PAGE_BYTES + (entry & ALL_ACCESS);
  }
  capsule.mappedCount = count;
  capsule.pageCount = staticPageCount(domain) + count;
  return capsule.pageCount <= MAX_MIGRATING_PAGES;
}

/** The page's physical address, or 0. At the destination, a mapped page is allocated when it is first asked for. */
export function findPage(domain: Domain, capsule: Capsule, page: u32): u32 {
  const staticPages = staticPageCount(domain);
  if (page < staticPages) return findStaticPage(domain, page);
  if (page - staticPages >= MAX_MAPPED_PAGES) return 0;
  const mapping = capsule.mapped[page - staticPages];
  const address = mapping & ~(PAGE_BYTES - 1);
  if (address - mappingArea(domain) >= MAPPING_AREA_BYTES) return 0;
  if (domain.space.translate(address) === 0) allocate(domain, address, mapping & ALL_ACCESS);
  return domain.space.translate(address);
}

/** The domain cannot run before the page has been written, so it is not cleared. */
function allocate(domain: Domain, address: u32, access: u32): void {
  const frame = domain.chargePages(1) ? frames.allocate(frames.domainPool, domain.handle) : null;
  if (frame === null) return;
  const entry = leafEntry(frame.address, access | Pte.User);
  if (retainMapping(entry, domain.handle) === Status.Ok) domain.space.map(address, entry);
}
