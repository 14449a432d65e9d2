// Calls from a domain to the kernel: `ecall` with the number in `a7` and arguments from `a0`. The result comes in `a0`,
// negative for a `Status`. Only `Invoke` and `Time` change `a1` as well.
//
// domain    a domain's id, meaning whichever domain has it now, or a handle, which names one incarnation
// frame     a physical address divided by the page size
// deadline  two words, low first: a value of the `time` CSR, or 0 for none

export const enum Hypercall {
  /** (code) Ends the domain. */
  Exit,
  /** (address, bytes, sequence) */
  Output,
  Yield,
  /** (deadline) */
  Sleep,
  /** () → ticks in a microsecond; in `a1`, the factor by which time-outs are stretched. */
  Time,

  /** (entry, stack top, argument, priority) → thread */
  ThreadCreate = 8,
  ThreadExit,
  /** (thread, deadline) */
  ThreadJoin,
  /** (priority) */
  ThreadPriority,
  /** (low, high) Harts that may run the calling thread. */
  ThreadAffinity,
  /** () → index of the hart that runs the caller */
  ThreadHart,

  /** (address, bytes of a name) → id */
  DomainFind = 16,
  /** (id) → handle. Privileged. */
  DomainCreate,
  /** (domain) Privileged. */
  DomainDestroy,
  /** (domain, deadline) → the low byte of its exit code, or `PeerLost`, once its memory is free */
  DomainWait,
  /** (id) → handle of the living domain */
  DomainHandle,
  /** (key, value) Publishes a value from 1 to 2³¹ − 1; 0 withdraws it. */
  StoreWrite,
  /** (domain, key, deadline) → value, once there is one */
  StoreRead,

  /** () → frame, zeroed */
  PageAllocate = 24,
  /** (frame) */
  PageFree,
  /** (address, frame, `Access` bits) */
  PageMap,
  /** (address) Returns when no hart can reach the page through it. */
  PageUnmap,
  /** (frame, domain, writable) Lets one other domain map the frame. */
  PageShare,
  /** (address) → frame */
  PageLookup,
  /** (frame) Validates the frame as a second-level page table, and keeps it one. */
  PagePin,
  /** (frame) */
  PageUnpin,
  /** (address of a free slot, frame) */
  TableAttach,
  /** (address of the slot) */
  TableDetach,
  /** (`MemoryFigure`) → its value */
  MemoryUsage,

  /** (port, domain, its port) The channel works once both ends name each other. */
  ChannelOpen = 40,
  /** (port) */
  ChannelClose,
  /** (port) */
  ChannelSend,
  /** (port mask, deadline) → those of the ports that were pending, which no longer are */
  EventWait,
  /** (entry, port mask) The calling thread gets upcalls for these ports, with the pending ones in `a0`. */
  EventHandler,
  /** Ends an upcall. */
  EventReturn,

  /** (device index, address) */
  DeviceMap = 48,
  /** (device index, port) */
  IrqBind,
  /** (device index) Lets the device interrupt again. */
  IrqComplete,
  /** (device index, hart index) */
  IrqAffinity,

  /** (count, shared) → object */
  SemaphoreCreate = 56,
  /** (object, deadline) */
  SemaphoreWait,
  /** (object) */
  SemaphorePost,
  /** (shared) → object */
  MutexCreate,
  /** (object, deadline) → 0, or 1 if its last owner died holding it */
  MutexLock,
  /** (object) */
  MutexUnlock,
  /** (capacity, shared) → object */
  MailboxCreate,
  /** (object, message below 2³¹, deadline) */
  MailboxPut,
  /** (object, deadline) → message */
  MailboxGet,
  /** (object) */
  ObjectDestroy,

  /** (entry, address of the stacks, bytes in each, count) The entry gets four arguments and the caller's handle. */
  InvokeServe = 72,
  /** (domain, four arguments) → 0, with the callee's result in `a1` */
  Invoke,
  /** (result) */
  InvokeReturn,
}

/** Plugins number their hypercalls from here: `PLUGIN_HYPERCALLS * id + n`. */
export const PLUGIN_HYPERCALLS = 256;

export const enum Status {
  Ok = 0,
  Invalid = -1,
  Denied = -2,
  NoMemory = -3,
  Busy = -4,
  NotFound = -5,
  TimedOut = -6,
  /** The other domain has ended, or the object is gone. */
  PeerLost = -7,
  Unknown = -8,
}

export const enum MemoryFigure {
  FreeKernelFrames,
  FreeDomainFrames,
  HeapBytes,
}

export const EVENT_PORTS = 31;
export const STORE_KEYS = 16;
export const MAX_PRIORITY = 255;
export const MAX_MAILBOX_CAPACITY = 16;
export const MAX_INVOKE_DEPTH = 16;
export const MAX_INVOKE_STACKS = 32;

/** A handle is an index with a generation, from 1, above it. */
export const HANDLE_INDEX_BITS = 8;
