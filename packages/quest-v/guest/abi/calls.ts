/** A domain's calls, counted from the plugin's first hypercall. A VCPU's id is its place among its domain's, from 0. */
export const enum Call {
  /** (policy, budget, period, mask) → VCPU */
  VcpuCreate,
  /** (VCPU, force) */
  VcpuDestroy,
  /** (VCPU, budget, period, mask) */
  VcpuSetParameters,
  /** (address of a `VcpuParameters`) */
  VcpuGetParameters,
  /** (VCPU) */
  VcpuBind,
  /** (driver domain) */
  IoRequest,
  /** () → recoveries so far */
  Heartbeat,

  /** (channel, address) → the caller's side, 0 or 1; in `a1`, the harts of the other side */
  ChannelMap = 8,
  /** (channel, port) */
  ChannelListen,
  /** (channel) */
  ChannelSignal,

  /** The recovery thread's whole life. */
  Recover = 16,

  // The migration thread's calls. Each starts with the address of its `Capsule`.
  /** (capsule, whether to balance) → a domain that should leave */
  NextDeparture = 24,
  /** (capsule, domain) */
  Freeze,
  /** (capsule, domain, whether it has arrived) */
  Depart,
  /** (capsule) → the berth */
  Prepare,
  /** (capsule, domain, whether it is complete) */
  Arrive,
  /** (capsule, domain, page, address) */
  MapPage,
  /** (capsule, domain, page, channel) */
  ExportPage,
  /** (capsule, domain, page, channel) */
  ImportPage,
  /** (capsule) → this sandbox's load, if it would admit the capsule's VCPU */
  Bid,
  /** (capsule) → this sandbox's load */
  Load,
}

export const enum VcpuPolicy {
  None,
  /** A Main VCPU. */
  Sporadic,
  /** An I/O VCPU. */
  Pibs,
}

/** The migration thread's port for news from its own kernel. Its channels have the ports below. */
export const MIGRATION_PORT = 16;

/** A sandbox kernel's calls to its monitor. The result comes in `a0`, negative for a refusal. */
export const enum MonitorCall {
  /** (whether the kernel has recovery rungs of its own) → recoveries so far */
  Ready,
  Heartbeat,
  /** One of its own rungs is about to work, perhaps for long in the monitor. */
  Recovering,
  /** (source, hart, enabled) */
  RouteIrq,
  /** () → source or 0; in `a1`, the `Doorbell` bits */
  ClaimIrq,
  /** (source) */
  CompleteIrq,
  /** (source, `Verdict` on the frame last given) → the next frame's address, or a `Demultiplexed` */
  NextFrame,
  /** (address of its registers) */
  ReleaseDevice,
  /** (endpoint) */
  Listen,
  /** (endpoint) */
  Signal,
  /** (domain) → `Progress` */
  RestoreComponent,
  /** (domain, address of its thread's frame) → `Progress` */
  RollBackComponent,
  /** (domain) → whether a replica has taken over */
  FailOver,
  /** (domain, whether it lives in this sandbox) */
  SetResident,
  /** () → whether one of the sandbox's replicas may still be needed */
  StandsBy,
  /** (ends of the used parts of the two pools) → 0, and once more with the count of recoveries if it is restored */
  Checkpoint,
  /** (endpoint, page, physical address) */
  ExportPage,
  /** (endpoint, page, physical address) → `Progress` */
  ImportPage,
}

export const enum Progress {
  Done,
  /** An interrupt is waiting. The same call goes on from where this one stopped. */
  Preempted,
}

export const enum Verdict {
  None,
  Wanted,
  Unwanted,
}

export const enum Demultiplexed {
  /** No frame is left, and the driver has something to do. */
  ForDriver = -1,
  NothingHere = -2,
}

/** Why the monitor interrupts its kernel. The low bits are the sandbox's channel endpoints. */
export const enum Doorbell {
  Channels = 0xffff,
  /** A replica is to take over, or is no longer needed. */
  Takeover = 1 << 16,
  Checkpoint = 1 << 17,
}
