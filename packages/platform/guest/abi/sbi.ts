// Calls from the kernel to the monitor: extension in `a7`, function in `a6`; error in `a0`, value in `a1`.
// Hart ids are the machine's. Timer, IPI, reset and console follow the SBI specification. Hart start does too, except
// that the hart enters the kernel at a virtual address, under the boot tables.

export const enum SbiExtension {
  Timer = 0x5449_4d45,
  Ipi = 0x0073_5049,
  Harts = 0x0048_534d,
  Reset = 0x5352_5354,
  Console = 0x4442_434e,
  /** In the firmware-specific range. Plugins take the ids after it: this plus their own id. */
  Faultline = 0x0a46_4c00,
}

export const enum HartFunction {
  Start,
  Stop,
  Status,
}

export const enum HartStatus {
  Started,
  Stopped,
  StartPending,
}

export const enum MonitorFunction {
  /** Gives the timebase in hertz. */
  Timebase,
  /** Gives the factor by which time-outs are stretched on this board. */
  TimeoutScale,
  /** `a0` handler, `a1` physical address of an event context, `a2` stack top, `a3` the handler's `tp`. */
  EventRegister,
  /** `a0` hart, `a1` events. */
  EventInject,
  /** `a0` period in ticks of this hart's watchdog event, or 0 for none. */
  EventWatchdog,
  /** Allows the next event, and resumes the event context. */
  EventComplete,
  /** Allows the next event, and returns to the caller. */
  EventAcknowledge,
  /** `a0` hart. Stops it, whatever it is running, so that it can never be started again. */
  HartRetire,
  /** `a0` cause, `a1` reporter, `a2` subject. Enters the `instance` rung, and does not return. */
  Escalate,
  /** `a0` exit code. Ends the instance. */
  Finish,
}

export const enum MonitorEvent {
  Watchdog = 1,
  /** Sent by another hart. */
  Signal = 2,
}

export const enum SbiError {
  None = 0,
  Failed = -1,
  NotSupported = -2,
  InvalidParameter = -3,
  InvalidAddress = -5,
  AlreadyAvailable = -6,
}

/** The kernel's entry gets the hart's index in `a0`, the instance record in `a1`, and this in `a2`. */
export const enum BootMode {
  Cold,
  /** Persistent data is valid. */
  Warm,
}
