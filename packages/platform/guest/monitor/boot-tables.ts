import { BOOT_TABLE_PAGES, InstanceField, KERNEL_BASE, PAGE_BYTES, SLOT_BYTES, SLOT_SHIFT } from '../abi/index';
import { leafEntry, type ManifestRecord, pageInSlot, Pte, slotOf, tableEntry, zeroWords } from '../common/index';

export function buildBootTables(manifest: ManifestRecord): void {
  zeroWords(manifest[InstanceField.BootTables], BOOT_TABLE_PAGES * PAGE_BYTES);
  mapKernel(manifest);
}

/**
 * Maps the kernel at its one virtual address, with read-only text, and the instance's RAM at its own. It writes only
 * final values, so harts may be using the tables.
 */
export function mapKernel(manifest: ManifestRecord): void {
  const rootAddress = manifest[InstanceField.BootTables];
  const root = fromAddress<Pointer<u32>>(rootAddress);
  const pages = fromAddress<Pointer<u32>>(rootAddress + PAGE_BYTES);

  const ramStart = (manifest[InstanceField.RamStart] >> SLOT_SHIFT) << SLOT_SHIFT;
  for (let address = ramStart; address < manifest[InstanceField.RamEnd]; address += SLOT_BYTES) {
    root[slotOf(address)] = leafEntry(address, Pte.Read | Pte.Write);
  }

  root[slotOf(KERNEL_BASE)] = tableEntry(addressOf(pages));
  for (let offset: u32 = 0; offset < manifest[InstanceField.KernelBytes]; offset += PAGE_BYTES) {
    const access = offset < manifest[InstanceField.KernelReadOnlyBytes] ? Pte.Execute : Pte.Write;
    pages[pageInSlot(offset)] = leafEntry(manifest[InstanceField.Kernel] + offset, Pte.Read | access);
  }
}
