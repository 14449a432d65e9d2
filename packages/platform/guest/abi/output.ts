// A domain's output is one console line for each `Output` hypercall:
//
//   [name sequence] text
//
// The sequence number is decimal and the domain's own, from 0, so a repeated hypercall repeats it. Control characters
// in the text become `?`. Lines that do not begin with `[` are the kernel's log, and not output.

export const MAX_OUTPUT_BYTES = 120;
export const MAX_NAME_BYTES = 31;

/** A line whose writer died half way is ended with this byte (CAN) and a line feed, and counts for nothing. */
export const TORN_LINE = 0x18;

export const enum ExitCode {
  Success = 0,
  /** A failure that the kernel or monitor found went up the whole ladder. */
  Panic = 70,
  /** The same for a failure that a plugin found. */
  Stopped = 71,
  ProbeFailed = 72,
}
