export type Owner = 'firmware' | 'monitor' | 'kernel' | 'domain';

export interface SystemSymbol {
  /**
   * Unique in a kernel image: `monitor:name`, `app1:main`, and for a kernel `s1:name`, or plain `name` where there is
   * one instance. Firmware symbols are plain.
   */
  readonly name: string;
  readonly kind: 'function' | 'object' | 'label';
  /** Where it runs. */
  readonly address: number;
  readonly physicalAddress: number;
  readonly size: number;
  readonly owner: Owner;
  readonly instance?: string;
  readonly domain?: string;
  /** The plugin whose source holds it. */
  readonly plugin?: string;
  /** For a static object or array of objects. */
  readonly className?: string;
}

/** What `0x80001000`, `symbol` or `symbol+8` stands for. */
export interface ResolvedPlace {
  readonly address: number;
  /** A bare address is looked up among the run addresses of the programs, and is otherwise taken as physical. */
  readonly physicalAddress: number;
  /** Absent for a bare address. */
  readonly symbol?: SystemSymbol;
  /** The harts on which `address` has this meaning: those of its instance. Absent for all. */
  readonly harts?: readonly number[];
}

export interface Symbols {
  /** By physical address. */
  readonly all: readonly SystemSymbol[];
  /**
   * All that the name can mean. A plain name means the symbol of every kernel that has it, or failing that of the
   * monitor and every domain that has it. `kernel:name` means the kernels alone.
   */
  find(name: string): readonly SystemSymbol[];
  /** At least one place, or an `InputError` with the nearest name. */
  resolveAll(place: string): readonly ResolvedPlace[];
  /** As `resolveAll`, with an `InputError` that lists the qualified names where there are several. */
  resolve(place: string): ResolvedPlace;
  /** The symbol that covers a run address, as `hart` (default 0) sees it. */
  at(address: number, hart?: number): SystemSymbol | undefined;
  atPhysical(physicalAddress: number): SystemSymbol | undefined;
  /** `insert+36`, `app1:main`, or `0x80001234` where no symbol fits. */
  describe(address: number, hart?: number): string;
}

/** A range of physical memory. The regions of a system do not overlap. */
export interface Region {
  /** Such as `monitor:text`, `kernel:pool`, `s1:data` or `app1:stack`. */
  readonly name: string;
  readonly start: number;
  readonly end: number;
  /** Where `start` is when the owner runs. */
  readonly address: number;
  readonly owner: Owner;
  readonly instance?: string;
  /** Absent for an instance's domain pool, which all its domains allocate from. */
  readonly domain?: string;
  readonly plugin?: string;
  /**
   * `data` is writable, stacks and boot tables included. A `pool` is writable too, but only in use as far as it is
   * touched: the kernel's holds its frame table, heap and page tables. `constants` are never written: read-only data,
   * manifests, initial values and the pristine copy.
   */
  readonly content: 'code' | 'constants' | 'data' | 'pool';
}

/** How to read the frame table and the heap in a kernel's pool. See `System.dataAt`. */
export interface KernelPool {
  readonly start: number;
  readonly frameTableBytes: number;
  readonly frameBytes: number;
  /** In a frame. */
  readonly ownerOffset: number;
  readonly heapHeaderBytes: number;
  /** In a page of the heap. */
  readonly selfOffset: number;
  readonly sizeClassOffset: number;
  /** By size class, the classes whose objects it holds. */
  readonly blockClasses: readonly (readonly string[])[];
}
