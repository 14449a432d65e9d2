/** The detail of a step is an instance's index, unless it says otherwise. */
export const enum Step {
  Load = 1,
  /** On the node itself. Detail: the domain's id. */
  Loaded,
  CutOff,
  Reset,
  /** By the node's own monitor. */
  Restart,
  Relocate,
  TakeOver,
  PowerOff,
  Move,
  /** Detail: an `ErrorCode`, and above its byte the process. */
  Error,
}

export const enum Figure {
  /** The heartbeats that the monitor has had from an instance that is on no mesh. */
  Heartbeats = 1,
  /** The ticks by which a server missed the end of a slot. */
  Overrun,
  /** Ticks from the start of a slot to the end of its transaction, whenever that is more than ever before. */
  Transaction,
  /** From `REPORT_APPLICATION_MESSAGE`. */
  Message,
}
