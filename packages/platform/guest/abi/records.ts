// A record on the trace channel is two words: a header with the fields below, and a detail.
// The hart that writes it tells the instance.

export const enum RecordShift {
  /** 8 bits. */
  Kind = 0,
  /** 4 bits. */
  Scope = 8,
  /** 8 bits: a plugin's id, or 0 for the platform. */
  Reporter = 12,
  /** 12 bits: a `Cause`, or a number of the reporter's own. */
  Code = 20,
}

export const enum RecordKind {
  /** Boot is over; the default fault window opens. */
  WorkloadStarted = 1,
  /** The probe is about to be created; the default fault window closes. */
  ProbeStarted,
  /** Code: the cause. Detail: the failure's subject. */
  Detected,
  /** The failure reached the rung given as scope. Code: the cause. */
  Escalated,
  /** Code: the reporter's number for a step of its recovery. */
  Step,
  Recovered,
  /** No rung took the failure. Reporter and code are those of its detection. */
  Halted,
  /** Code: the domain's id. */
  DomainCreated,
  /** Code: the domain's id. Detail: its exit code. */
  DomainExited,
  /** Ended by a failure. Code: the domain's id. Detail: the cause. */
  DomainLost,
  /** Given up with all its domains, while the others go on. Detail: the instance's index. */
  InstanceLost,
  /** A plugin's own figure. Code: its number. Detail: the value. */
  Measurement,
}

/** The rungs of the ladder, from the lowest. */
export const enum Scope {
  Object = 1,
  Domain,
  Hart,
  Kernel,
  Instance,
}

export const enum Cause {
  /** Subject: the `pc` of the trap. */
  KernelTrap = 1,
  /** Subject: the address of the message. */
  Panic,
  /** A trap while a kernel trap was being handled. */
  DoubleFault,
  /** Subject: the domain's id. */
  DomainTrap,
  /** Subject: the object's address. */
  Corruption,
  /** Subject: the index of the hart in its instance. */
  HartDead,
  /** Subject: the lock's address. */
  LockLost,
  Hang,
  /** An access outside the instance's memory and devices. */
  Violation,
  MissedDeadline,
  MonitorTrap,
  /** Destroyed by a privileged domain, or given up by a recovery. */
  Destroyed,
}
