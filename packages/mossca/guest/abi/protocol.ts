// What goes over the network.

export const MESSAGE_BYTES = 48;
export const MAX_PROCESSES = 8;
export const MAX_CLIENTS = 63;
export const MAX_SERVERS_OF_CLIENT = 4;
export const MAX_OBJECTS = 255;
/** The messages that the OS server has room for, in all its queues and blackboards. */
export const SERVER_MESSAGES = 256;

/** The words of a request, an answer, an entry of the replica's log, or a sample. */
export const enum PacketWord {
  /** See `HeaderShift`. */
  Header,
  /** Tells a process's requests apart, so that one which is sent again is carried out once. */
  Sequence,
  /** Of a request, its own; of an answer, a return code. */
  Argument,
  /** Of an answer, when the request that caused it was sent; in the log, the client. */
  Origin,
  Message,
}

export const enum HeaderShift {
  Operation = 0,
  Object = 8,
  Bytes = 16,
  Process = 24,
}

/** The process will wait if it has to. */
export const MAY_WAIT = 0x1000_0000;
/** The client has just started, so what its last life waited for is void. */
export const FIRST_REQUEST = 0x2000_0000;

/** A server of your own numbers its operations from `Own`. */
export const enum Operation {
  /** Withdraws the request with the same sequence number. */
  Cancel,
  Send,
  Receive,
  Display,
  Read,
  Clear,
  Wait,
  Signal,
  Set,
  Status,
  Input,
  Output,
  Own,
}

/** ARINC 653's return codes, and the answer to a request that has become a continuation. */
export const enum ReturnCode {
  NoError,
  NoAction,
  NotAvailable,
  InvalidParam,
  InvalidConfig,
  InvalidMode,
  TimedOut,
  Pending,
}

export const enum ObjectKind {
  Buffer,
  Blackboard,
  Semaphore,
  Event,
  QueuingPort,
}

/** The low byte of a heartbeat. The next is one more than a node that it accuses of babbling, or 0. */
export const enum NodeStatus {
  Unheard,
  /** The monitor or the kernel is recovering, and no heartbeat will come for a while. */
  Booting,
  Empty,
  Running,
  Finished,
  Babbling,
  /** Its software has failed, and cannot start again here. */
  Failed,
  /** The health monitor has stopped the partition for good. */
  Stopped,
}

/** From the OS server to a µkernel. The next words are a domain's id and the bytes that were sent for it. */
export const enum Order {
  Start = 1,
  /** The domain has moved to another node. */
  Release,
}
