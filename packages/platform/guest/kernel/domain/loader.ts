import { Access, DomainField, PAGE_BYTES, SegmentField } from '../../abi/index';
import { copyWords, leafEntry, type ManifestRecord, manifestRecord, Pte, zeroWords } from '../../common/index';
import type { AddressSpace } from '../memory/address-space';
import { FrameOwner } from '../memory/frame';
import { frames, type Pool } from '../memory/frame-table';
import { adoptAsTable, releaseTable } from '../memory/page-types';

function segment(manifest: ManifestRecord, index: u32): ManifestRecord {
  return manifestRecord(manifest[DomainField.Segments], index, SegmentField.Words);
}

/** Gives the slot of a user address a table, if it has none. */
export function provideTable(space: AddressSpace, address: u32, pool: Pool): boolean {
  if (space.entryLocation(address) !== 0) return true;
  const table = frames.allocateZeroed(pool, FrameOwner.Kernel);
  if (table === null) return false;
  adoptAsTable(table);
  if (!space.attach(address, table)) releaseTable(table);
  return true;
}

/** Maps a domain's program into a space that no hart uses yet. */
export function mapProgram(space: AddressSpace, manifest: ManifestRecord): boolean {
  for (let index: u32 = 0; index < manifest[DomainField.SegmentCount]; index++) {
    const each = segment(manifest, index);
    const access = each[SegmentField.Access] | Pte.Read | Pte.User;
    for (let offset: u32 = 0; offset < each[SegmentField.Pages] * PAGE_BYTES; offset += PAGE_BYTES) {
      const address = each[SegmentField.Virtual] + offset;
      if (!provideTable(space, address, frames.kernelPool)) return false;
      store32(space.entryLocation(address), leafEntry(each[SegmentField.Physical] + offset, access));
    }
  }
  return true;
}

/** Gives a domain's data and stack their first contents. */
export function resetProgramData(manifest: ManifestRecord): void {
  for (let index: u32 = 0; index < manifest[DomainField.SegmentCount]; index++) {
    const each = segment(manifest, index);
    if ((each[SegmentField.Access] & Access.Write) === 0) continue;
    const filled = each[SegmentField.SourceBytes];
    copyWords(each[SegmentField.Physical], each[SegmentField.Source], filled);
    zeroWords(each[SegmentField.Physical] + filled, each[SegmentField.Pages] * PAGE_BYTES - filled);
  }
}
