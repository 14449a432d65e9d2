// The plugin's words in the boot manifest. Each enum gives the word indexes of one record, ending with its length.
// A table takes two words: where it starts, in words from the record's start, and the number of its rows.

/** The monitor has one for each instance. */
export const enum InstanceWord {
  Flags,
  /** The connections of its heartbeats, or `NONE`. */
  FirstStatus,
  SecondStatus,
  /** Not about this instance: the one that is launched in its turn. */
  Launch,
  Words,
}

export const enum NodeFlag {
  OnMesh = 1,
  /** Runs the OS server or its replica, which it boots by itself. */
  Manager = 2,
  /** Its state is kept by a replica, so it must not come back without it. */
  Replicated = 4,
  /** A domain of it has a device of the board. */
  Drives = 8,
  Spare = 16,
}

export const NONE = 0xffff_ffff;

/** A µkernel's. */
export const enum NodeWord {
  Flags,
  FirstStatus,
  SecondStatus,
  Orders,
  LoadStart,
  LoadEnd,
  Budgets,
  Words = Budgets + 2,
}

export const enum BudgetWord {
  Connection,
  IsSender,
  Interval,
  Tolerance,
  Words,
}

/** A domain's. */
export const enum DomainWord {
  Flags,
  Partition,
  Processes,
  /** A `HealthAction` for each `ErrorCode`. */
  Actions,
  /** Ticks beyond a deadline after which it counts as silent. */
  Silence = Actions + 3,
  Member,
  Place,
  /** The rest of the scalars are a server's. */
  SlotTicks,
  CyclesPerTick,
  /** The connection from a server to its replica, or `NONE`. */
  Log,
  /** Slots after which all that a failed server had sent has arrived. */
  DrainSlots,
  /** The OS server's: the most that an order or a heartbeat takes, and when a node is silent. */
  TransitTicks,
  TimeoutTicks,
  Budgets,
  Ports = Budgets + 2,
  Objects = Ports + 2,
  Servers = Objects + 2,
  Clients = Servers + 2,
  /** One word each: a client's index, `SHARED_SLOT` or `OWN_SLOT`. */
  Slots = Clients + 2,
  Nodes = Slots + 2,
  Members = Nodes + 2,
  Places = Members + 2,
  Pieces = Places + 2,
  Words = Pieces + 2,
}

export const enum DomainFlag {
  OwnsFieldBus = 1,
}

export const SHARED_SLOT = 0xfe;
export const OWN_SLOT = 0xff;

/** A sampling port has one for each destination, side by side. */
export const enum PortWord {
  Name,
  IsSource,
  Connection,
  Bytes,
  Refresh,
  Words,
}

/** The OS server has all, in the order of their numbers, and a client those that it may use. */
export const enum ObjectWord {
  Name,
  Number,
  Kind,
  Bytes,
  /** Messages, or a semaphore's greatest value. */
  Capacity,
  Initial,
  ByPriority,
  /** Partitions, which differ only for a queuing port. */
  Writer,
  Reader,
  Words,
}

/** A client's view of a server. The OS server comes first, if it uses that. */
export const enum ServerWord {
  Name,
  Member,
  Requests,
  Replies,
  Completions,
  /** Ticks after which a request with no reply is sent again. */
  Retry,
  Words,
}

/** A server's view of a client. Those that share slots come first, by falling priority, and then those with a rate. */
export const enum ClientWord {
  Requests,
  Replies,
  Completions,
  Partition,
  Access,
  RateTicks,
  /** Masks of the field bus's lines. */
  Inputs,
  Outputs,
  Words,
}

export const enum AccessKind {
  Priority,
  Rate,
  Slots,
}

/** The OS server's view of a node. */
export const enum ManagedWord {
  Instance,
  Flags,
  /** `NONE` for its own. */
  Status,
  Orders,
  /** Whose place it is from the start, or `NONE` for a spare. */
  Member,
  Place,
  Words,
}

/** What runs on one node at a time: a server, or one node's share of a partition. The most critical come first. */
export const enum MemberWord {
  Criticality,
  Awaited,
  FirstPlace,
  PlaceCount,
  /** When it is loaded, and when it moves to a spare or 0. */
  LoadAt,
  MoveAt,
  Words,
}

export const enum PlaceWord {
  Node,
  Domain,
  FirstPiece,
  PieceCount,
  Words,
}

/** A range of the boot ROM, which has each program at the address that it is loaded to. */
export const enum PieceWord {
  Address,
  Bytes,
  Words,
}

export const NAME_HASH_START = 0x811c_9dc5;
export const NAME_HASH_PRIME = 0x0100_0193;
