// The registers of the network interface and of the field bus. Each node finds its own interface at the same address.
// Times are the low word of the `time` CSR, in which 0 stands for "none".

export const TICKS_PER_MICROSECOND = 10;
export const PACKET_WORDS = 16;
export const MAX_NODES = 64;
export const MAX_CONNECTIONS = 1024;

export const FIELD_BUS_BASE = 0x1200_0000;
export const INTERFACE_BASE = 0x1200_1000;
/** A power of two that holds both devices. */
export const DEVICES_BYTES = 0x4_0000;

/** Offsets from `INTERFACE_BASE`. The first page answers to supervisor and machine mode only. */
export const enum Register {
  /** What `Interval`, `Tolerance` and `Open` are about: twice a connection, plus 1 for its sending end. */
  Select = 0,
  /** The budget: one packet in each interval, which may come early by the tolerance. */
  Interval = 4,
  Tolerance = 8,
  /** An `Opening`. */
  Open = 12,
  /** Closes and empties all that is open to user mode. */
  CloseAll = 16,
  /** Packets that the send budgets have refused. Reading clears it. */
  Refused = 20,
  /** The next change of `Events` raises a software interrupt. An arrival for the kernel always does. */
  Arm = 24,
  /** The physical range that a program may be loaded into. Writing the end clears `Loaded`. */
  LoadStart = 28,
  LoadEnd = 32,
  Loaded = 36,

  /** Counts queued arrivals and changes of the directory. */
  Events = 0x1000,
  /** One more than a node that has overrun a receive budget here, or 0. Reading clears it. */
  Offender = 0x1004,
  /** For the OS server's nodes: a `Command` to every interface. */
  Command = 0x1008,
  /** For the same nodes: sends a range of the boot ROM. Writing the size starts it, and reading gives what is left. */
  StreamConnection = 0x100c,
  StreamAddress = 0x1010,
  StreamBytes = 0x1014,
  /** For each member, the place at which it runs. */
  Directory = 0x1400,

  Windows = 0x2000,
}

export const WINDOW_BYTES = 128;

/** A connection's window. It sends at one end and receives at the other. */
export const enum WindowRegister {
  /** The packet being put together, or the one last taken. */
  Words = 0,
  /** The next packet waits in the interface until then. */
  Release = 64,
  /** Reading sends the packet, and gives 1 if it was accepted. */
  Send = 68,
  /** From when the budget allows a packet. */
  Credit = 72,
  /** When the first waiting packet arrived. */
  Arrived = 76,
  /** As `Arrived`, and moves that packet into the window. A sample stays to be taken again. */
  Take = 80,
  /** When the packet in the window was sent. */
  Sent = 84,
}

export const enum Opening {
  Closed,
  ToKernel,
  ToUser,
}

/** The low byte of a command. The next is a node or a member, and the third a place. */
export const enum Command {
  /** The node may send nothing but its heartbeat. */
  Isolate = 1,
  Admit,
  Bind,
}

/** More packets than this beyond a budget are no slip. */
export const BABBLING_PACKETS = 8;

export const FIELD_BUS_LINES = 16;
export const LINE_BYTES = 16;
/** A conversion takes between half of this and all of it. */
export const CONVERSION_MICROSECONDS = 40;
/** An input has a new value this often. */
export const SAMPLE_MICROSECONDS = 1000;

export const enum LineRegister {
  /** Writing starts a conversion, and reading gives 1 once it is over. */
  Convert = 0,
  Input = 4,
  /** The number of the sample in `Input`. */
  Sample = 8,
  Output = 12,
}
