// What the kernel half, the monitor half and the host half agree on.

/** Functions of the plugin's SBI extension. */
export const enum MonitorCall {
  /** `a0` handler, `a1` physical address of an event context, `a2` stack top, `a3` the handler's `tp`. */
  CatchExceptions,
  /** Gives the index of the calling hart in its instance. */
  Identify,
  /** Reloads the kernel from its pristine copy, and boots it warm on the calling hart. */
  Reboot,
  /** Writes the kernel's own entries of the boot tables anew, and gives the address of the instance's record. */
  MendMappings,
}

/** Where an exception happened. The handler gets it in `a0`. */
export const enum Origin {
  Kernel = 1,
  /** The context then has the monitor's registers, and the supervisor's CSRs. */
  Monitor,
}

/** The steps of a recovery, as the trace has them. */
export const enum Step {
  /** The first hart has entered the failure handler. */
  Handled,
  /** Detail: the index of a hart that did not stop until it got the NMI. */
  Interrupted,
  /** Detail: the index of a hart that never answered, and was retired. */
  Retired,
  Stopped,
  /** The new kernel runs; for a microreset, the harts' own structures are fresh. */
  Restarted,
  MemoryRebuilt,
  /** Detail: the hypercall's number. */
  HypercallRetried,
  /** It had taken effect. Detail: the hypercall's number. */
  HypercallCompleted,
  /** Detail: the domain's id. */
  DomainRestarted,
  /** A failure during a recovery, or the same one again. Detail: how many there have been in a row. */
  Relapsed,
  /** Detail: the physical address from which it was written. */
  PristineMended,
}

export const enum Figure {
  /** A hart's watchdog has been started. */
  Watched,
  /** After a recovery: bytes of the heap in use, and frames of both pools in use. */
  HeapBytes,
  UsedFrames,
}

/** The census of the heap has this much for each frame of the kernel pool. */
export const CENSUS_BYTES_A_FRAME = 64;

/** The plugin's words in the machine's manifest are one such record for each instance. */
export const enum SealField {
  /** How many words of the pristine copy the seal covers. */
  Count,
  /** Their exclusive or, which tells the bits that have flipped. */
  Parity,
  /** The sum of a hash of each with its index, which tells the word. */
  Digest,
  Words,
}

/** Odd, and with their bits well spread. */
export const enum SealFactor {
  Index = 0x2545_f491,
  Word = 0x2c1b_3c6d,
}
