// Physical memory, from RAM_BASE up:
//   the monitor, then the machine manifest at the monitor's `end` rounded up to 16 bytes;
//   then for each instance, page-aligned: kernel, boot tables, [pristine copy], instance manifest, domain segments,
//   kernel pool, domain pool.
//
// Virtual memory of every address space:
//   USER_BASE    4 MiB slots, one for each domain's program, and whatever domains map
//   DEVICE_BASE  device registers, at DEVICE_BASE + their physical address (kernel only)
//   RAM_BASE     the instance's RAM at its physical address (kernel only)
//   KERNEL_BASE  the kernel, with read-only text

export const PAGE_SHIFT = 12;
export const PAGE_BYTES = 1 << PAGE_SHIFT;
export const SLOT_SHIFT = 22;
export const SLOT_BYTES = 1 << SLOT_SHIFT;

export const USER_BASE = SLOT_BYTES;
export const USER_END = 0x4000_0000;
export const DEVICE_BASE = 0x4000_0000;
export const RAM_BASE = 0x8000_0000;
export const KERNEL_BASE = 0xc000_0000;

/** Offset within a domain's slot of 1 MiB that its program and stack leave free for the pages it maps. */
export const MAPPING_AREA_OFFSET = 0x20_0000;
export const MAPPING_AREA_BYTES = 0x10_0000;

/** The root table and the kernel's second-level table, which the monitor fills in. */
export const BOOT_TABLE_PAGES = 2;

export const MAX_DOMAINS = 64;
export const MAX_THREADS = 256;
export const MAX_SYNC_OBJECTS = 128;
export const MAX_IRQS = 32;

export const enum Board {
  Finisher = 0x0010_0000,
  Clint = 0x0200_0000,
  Plic = 0x0c00_0000,
  Uart = 0x1000_0000,
}
