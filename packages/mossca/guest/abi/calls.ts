/** The µkernel's hypercalls. A process is its number in the node's share of the partition; 0 is the first thread. */
export const enum Call {
  /** (process, entry, stack top, priority) → thread */
  Spawn,
  /** (process, time, deadline) Ends a job, waits for the time, and sets the next job's deadline. */
  Release,
  /** (process, time-out, events seen, whether the network counts) Waits for a `Signal` or for the interface. */
  Await,
  /** (process) */
  Signal,
  /** (process) */
  Stop,
  /** (process, whether) */
  Suspend,
  /** (process, priority) */
  Priority,
  /** (process, address of a lock) Raises the lock's holder above all, and marks the lock. */
  Contend,
  /** (process) Gives it its own priority again. */
  Concede,
  /** (process, deadline) */
  Deadline,
  /** (process) An application error. */
  Raise,
  /** (process) → an `ErrorCode`, and above its byte the process, or −1. The caller becomes the error handler. */
  NextError,
  /** () → the address of the domain's configuration. Maps that and the interface. */
  Attach,
  /** (`HealthAction`) */
  Leave,
  /** (`MonitorCall`, instance) */
  Chip,
}

export const CONTENDED = 0x100;

/** Where a domain finds the devices, at their offsets from `FIELD_BUS_BASE`, and its configuration. */
export const USER_DEVICES = 0x3fc0_0000;
export const USER_CONFIGURATION = 0x3fd0_0000;

export const enum ErrorCode {
  DeadlineMissed,
  ApplicationError,
  MemoryViolation,
  Count,
}

export const enum HealthAction {
  Ignore,
  Handler,
  Restart,
  Stop,
}

/** The monitor's calls. All but the first two work the chip's reset and power lines, for the OS server's nodes only. */
export const enum MonitorCall {
  /** (whether the kernel has mechanisms that recover it) */
  Beat,
  /** One of those is at work, so no timer runs. */
  Progress,
  /** (instance) Fails if it has ended, as the others do. */
  IsAlive,
  /** (instance) */
  Reset,
  /** (instance) The machine runs until this spare has ended. */
  Await,
  /** (instance) */
  PowerOff,
}
