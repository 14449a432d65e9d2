// The plugin's words in the boot manifest. The machine's are four tables, one after another: sandboxes, devices,
// channel endpoints and replicas. The options `quest-v.devices`, `.endpoints` and `.replicas` give their lengths.

import { MAX_FLOWS, MAX_PAGE_RULES, MAX_SHARERS } from './limits.js';

export const enum SandboxWord {
  /** Private memory that mirrors the sandbox's RAM, for its first contents and for its checkpoint. */
  Image,
  Checkpoint,
  ManifestBytes,
  /** PLIC sources that are other sandboxes' alone. */
  ForeignSources,
  /** Sources whose frames the kernel demultiplexes. */
  FilteredSources,
  /** Each is a page's address plus `PAGE_GRANTED` or not, or 0. */
  PageRules,
}
export const SANDBOX_WORDS = SandboxWord.PageRules + MAX_PAGE_RULES;
export const PAGE_GRANTED = 1;

export const enum DeviceWord {
  Registers,
  Source,
  Memory,
  SharerCount,
  Sharers,
}
export const DEVICE_WORDS = DeviceWord.Sharers + MAX_SHARERS;

/** Endpoints 2n and 2n + 1 are the two sides of a channel. */
export const enum EndpointWord {
  Sandbox,
  /** Its bit of the doorbell. */
  Bit,
  Words,
}

/** Records 2n and 2n + 1 are a service and its replica. */
export const enum ReplicaWord {
  Sandbox,
  Domain,
  Words,
}

export const enum DomainWord {
  Roles,
  Policy,
  /** Microseconds, like the period and the heartbeat. */
  Budget,
  Period,
  Mask,
  Heartbeat,
  /** What a migrating domain and its berths have in common, from 1. */
  Group,
  FlowCount,
  ChannelCount,
  /** Each is a client's id times 256, plus the last byte of its MAC address. */
  Flows,
}
export const FLOW_CLIENT_SHIFT = 8;
/** Where the domain's `ChannelWord` records start. */
export const DOMAIN_CHANNELS = DomainWord.Flows + MAX_FLOWS;

export const enum ChannelWord {
  Page,
  Endpoint,
  Bit,
  PeerHarts,
  Words,
}

export const enum Role {
  /** A component, which is restored when it fails. */
  Restartable = 1,
  RollsBack = 2,
  Replicated = 4,
  Migratable = 8,
  RecoveryThread = 16,
  MigrationThread = 32,
}
