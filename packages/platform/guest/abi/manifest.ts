// The image describes itself to the guest in tables of 32-bit little-endian words. Each enum gives the word indexes of
// one record, ending with its length. Addresses are physical unless they say otherwise; strings end with a 0.
//
// The programs are compiled with these options: the monitor with `machine.harts` and `machine.instances`, a kernel with
// `kernel.harts`, and each with `<plugin>.id` for every plugin: its number in records and extensions, from 1.
//
// `Extensions` is 0, or the address of what plugins add: { plugin id, word count, words… } repeated, then a 0.

export const enum MachineField {
  /** Address of `machine.instances` addresses of instance records. */
  Instances,
  /** End of what only machine mode may touch, which starts at RAM_BASE. */
  MonitorEnd,
  Extensions,
  Words,
}

export const enum InstanceField {
  Name,
  Index,
  /** An instance has consecutive harts. */
  FirstHart,
  HartCount,
  /** 1 if the machine runs until this instance has ended. */
  Awaited,
  RamStart,
  RamEnd,
  /** Where the kernel's `textStart` (KERNEL_BASE, and its entry) lies. */
  Kernel,
  /** Offsets from `textStart`: the end of read-only data rounded up to a page, `dataEnd`, `persistentStart`, `end`. */
  KernelReadOnlyBytes,
  KernelDataEnd,
  KernelPersistentStart,
  KernelBytes,
  BootTables,
  /** A second copy of the kernel's `KernelBytes`, or 0. */
  Pristine,
  /** Frames for the frame table, heap and page tables. The domain pool follows directly. */
  KernelPool,
  /** Frames that domains allocate, up to `DomainPoolEnd`. */
  DomainPool,
  DomainPoolEnd,
  DomainCount,
  /** Address of consecutive domain records. A record's index is the domain's id. */
  Domains,
  Extensions,
  Words,
}

export const enum DomainField {
  Name,
  Flags,
  /** Virtual. The first thread starts here with `Argument0`… in `a0` to `a3` and the domain's id in `a4`. */
  Entry,
  /** Virtual. The stack is one of the segments. */
  StackTop,
  /** 0 to 255; the highest runs. Also the most that the domain may ask for. */
  Priority,
  /** The instance's harts that may run it, counted from its first hart. */
  AffinityLow,
  AffinityHigh,
  /** The most frames it may hold, page tables included. */
  PageQuota,
  Argument0,
  Argument1,
  Argument2,
  Argument3,
  SegmentCount,
  Segments,
  DeviceCount,
  Devices,
  Extensions,
  Words,
}

export const enum DomainFlag {
  /** Created at boot. Others wait for `DomainCreate`. */
  Start = 1,
  /** The workload lasts while such a domain exists. Servers and drivers are not awaited. */
  Awaited = 2,
  /** May create and destroy other domains. */
  Privileged = 4,
  /** Created when the workload is over. Its end ends the instance, in success only if it exits with 0. */
  Probe = 8,
}

/** Each domain's memory has a fixed place, so that its symbols have physical addresses. */
export const enum SegmentField {
  /** Page-aligned, like `Physical`. */
  Virtual,
  Physical,
  Pages,
  /** `Access` bits. A writable segment is filled at each creation: `SourceBytes` from `Source`, then zeros. */
  Access,
  /** Word-aligned, and `SourceBytes` is a multiple of 4. */
  Source,
  SourceBytes,
  Words,
}

/** The bits as they stand in an Sv32 entry. */
export const enum Access {
  Read = 2,
  Write = 4,
  Execute = 8,
}

/** One page of registers. */
export const enum DeviceField {
  Physical,
  /** PLIC source, or 0. */
  Irq,
  Words,
}
