export const REHYPE = option<u32>('rehype.id');

export const MICRORESET = option<boolean>('rehype.microreset');

// The paper's improvements.
export const NMI_IPI = option<boolean>('rehype.nmiIpi');
export const ACK_INTERRUPTS = option<boolean>('rehype.ackInterrupts');
export const HYPERCALL_RETRY = option<boolean>('rehype.hypercallRetry');
export const FIX_STACK_POINTER = option<boolean>('rehype.fixStackPointer');
export const NMI_ACK = option<boolean>('rehype.nmiAck');
export const REINIT_LOCKS = option<boolean>('rehype.reinitLocks');
export const RESET_PAGE_COUNTER = option<boolean>('rehype.resetPageCounter');

// Past the paper.
export const LOG = option<boolean>('rehype.log');
export const COMMIT_MARK = option<boolean>('rehype.commitMark');
export const AUDIT = option<boolean>('rehype.audit');
export const CHECKS = option<boolean>('rehype.checks');
export const RESTART_DOMAINS = option<boolean>('rehype.restartDomains');
export const RETRIES = option<u32>('rehype.retries');

export const WATCHDOG_MICROSECONDS = option<u32>('rehype.watchdogMicroseconds');
