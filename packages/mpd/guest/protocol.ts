// What the host half, the kernel half and components agree on. Plain constants, so that all three import them.

/** Sets of components are one word, and stay positive. */
export const MAX_COMPONENTS = 31;
export const MAX_CAPABILITIES = 128;
export const MAX_FUNCTIONS = 128;
/** How many threads can have invoked one component through the kernel at a time. */
export const STACKS = 4;
export const STACK_BYTES = 2048;
export const MAX_BUFFER_BYTES = 512;

/**
 * Offset within a component's slot of its page of stubs, at the top of the mapping area. The page after it holds the
 * user-level capabilities, each at the same offset as its stub.
 */
export const STUB_PAGE = 0x2f_e000;
export const STUB_BYTES = 32;

/** Word indexes in a user-level capability. */
export const enum UserCapability {
  /** Where the stub jumps: the server's function, or the component's way into the kernel. */
  Target,
  Count,
}

/** What a kernel invocation does with the buffer in `a2` and `a3`. A direct call just passes the pointer. */
export const enum Transfer {
  None,
  /** Copied to the server. */
  In,
  /** As many bytes as the result says are copied back. */
  Out,
}

export const enum Call {
  /** Capability in `a4`. */
  Invoke,
  Return,
  /** (function number, address) */
  Provide,
  /** (way into the kernel, return stub, stacks) The component can be invoked from now on. */
  Open,
  /** Blocks the first thread of a component that only serves. */
  Park,
  /** Does nothing, so that the policy can time a passage through the kernel. */
  Pass,
  /** (component, component) For the policy component only, like the next two. */
  Merge,
  /** (component) */
  Split,
  /** (address of a `Survey`, whether to keep the counts) Reads the counts, and otherwise resets them. */
  Survey,
  Count,
}

/** Word indexes in the survey's row for one capability. */
export const enum SurveyRow {
  /** The client, plus 256 times the server. */
  Ends,
  UserCount,
  KernelCount,
  Words,
}

/** Word indexes in the survey, which lies within one page. */
export const enum Survey {
  Components,
  Rows,
  /** The components that may be merged now. */
  Mergeable,
  /** Cycles in the kernel's invocation and return paths. */
  KernelCycles,
  /** For each component, those in its protection domain. */
  Members,
  /** For each component, those that a security boundary keeps from it. */
  Apart = Members + MAX_COMPONENTS,
  /** A `SurveyRow` for each capability that has been used. */
  Counts = Apart + MAX_COMPONENTS,
  Words = Counts + SurveyRow.Words * MAX_CAPABILITIES,
}

/** The plugin's words in an instance's manifest. Component records follow, and then capability records. */
export const enum Manifest {
  PolicyDomain,
  Words,
}

export const enum ComponentRecord {
  Domain,
  Apart,
  FirstCapability,
  Capabilities,
  FirstFunction,
  Functions,
  Words,
}

export const enum CapabilityRecord {
  Client,
  Server,
  Function,
  Transfer,
  Words,
}

export const enum Step {
  /** Detail: the components that share the failed one's fate. */
  Contain = 1,
  /** Detail: the component that a thread has been taken out of. */
  Unwind,
  Restart,
  /** Detail: the component that is never merged again. */
  Quarantine,
  /** Detail: the id of a domain that is no component. */
  RestartDomain,
  /** The second edge case: a stale protection domain has gained a component. */
  ExtendStale,
}

/** What the policy records for each window, in this order. `Group` comes once for each merged protection domain. */
export const enum Figure {
  WindowCycles = 1,
  Invocations,
  KernelInvocations,
  IsolationCycles,
  Group,
  Merges,
  Splits,
  PolicyCycles,
}

export const enum Policy {
  Isolated,
  Merged,
  MergeOnly,
  Adaptive,
  Stepwise,
  Random,
}
