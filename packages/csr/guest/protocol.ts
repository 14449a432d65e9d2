// What the host, monitor and kernel halves agree on. Plain constants only, so that the host imports them too.

/** Codes of `Step` records, whose detail is the faulty hart. The first eight are the paper's steps, in their order. */
export const enum Step {
  MarkFaulty,
  ResetInterrupts,
  MigrateTasklets,
  QueueWork,
  CloseTask,
  MigrateWork,
  UpdateServices,
  MigrateThreads,
  /** The failure detection unit has interrupted the designated core. */
  Reported,
  /** The tasklets are where other harts can take them over. */
  Acknowledged,
  /** Something that a dead hart left half done has been finished. The detail is a domain's id. */
  Collected,
}

export const TASKLET_STEPS = 4;
export const RECOVERY_STEPS = 8;

/** Codes of `Measurement` records. */
export const enum Figure {
  /** A hart is being watched. Value: its index. */
  Watched,
  /** Value: the `LockClass` of a lock that a dead hart holds. */
  LostLock,
  /** Value: the threads of the hart's run queue. */
  QueueLength,
  // The transactions of one hart so far, recorded when the probe starts.
  Commits,
  Aborts,
  Fallbacks,
}

export const enum LockClass {
  Scheduler,
  Memory,
  Timer,
  /** Held around device accesses, which no transaction can contain. */
  Device,
  Other,
}

/** The kernel's calls to the failure detection unit. Harts are named by their index in the instance. */
export const enum FduCall {
  /** Watch every hart that has been told to start. */
  Enrol,
  /** `a0` hart. Gives the first from there on whose removal the caller has yet to acknowledge, or the hart count. */
  NextReport,
  /** `a0` hart. */
  Acknowledge,
  /** `a0` hart. Something else has found it faulty. */
  Declare,
}

export const FDU_BASE = 0x0011_0000;
/** Each hart has a PLIC source of its own: this plus its id. */
export const FDU_FIRST_IRQ = 32;

/** Words that only machine mode may touch. What is written is a hart's id. */
export const enum FduRegister {
  /** A sign of life, which also has the hart watched. */
  Beat = 0x00,
  /** Excuses a hart until its next beat. */
  Leave = 0x04,
  Declare = 0x08,
  Acknowledge = 0x0c,
  /** Lowers the hart's interrupt. */
  Seen = 0x10,
  /** Two words to read: the faulty harts whose removal the reader has yet to acknowledge. */
  Reports = 0x18,
  End = 0x20,
}
