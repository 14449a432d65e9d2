export const enum Step {
  /** Detail: the sandbox that takes over. */
  FailOver = 1,
  RestoreSandbox,
  RestoreCheckpoint,
  /** Detail: the domain. */
  RestoreComponent,
  RollBackComponent,
  /** The monitor gave way to an interrupt. Detail: the bytes that it has copied so far. */
  Preempted,
  /** Detail: the domain, as for the next two. */
  Frozen,
  Arrived,
  Departed,
  /** A VCPU was moved off a hart that has gone. Detail: its new hart. */
  VcpuMoved,
  /** No hart had room for it. Detail: its domain. */
  VcpuDropped,
}

export const enum Figure {
  CheckpointMicroseconds = 1,
  /** An interrupt that was for another sandbox. The value is its source. */
  Filtered,
  /** The period, in microseconds, that an I/O VCPU takes from its client, when that changes. */
  InheritedPeriod,
  MigratedBytes,
  /** A message that failed its check. */
  CorruptMessage,
}
