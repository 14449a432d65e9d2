/** In one sandbox. */
export const MAX_VCPUS = 16;
export const MAX_PERIOD_MICROSECONDS = 1_000_000;
/** Below this, a budget would go into switching to its VCPU and away again. */
export const MIN_BUDGET_MICROSECONDS = 40;
/** A whole hart, in the unit of utilisations. */
export const FULL_LOAD = 1_000_000;

/** Pages outside its RAM that a sandbox is granted or denied one by one: what its 16 PMP entries leave room for. */
export const MAX_PAGE_RULES = 7;
/** Sandboxes that share one virtio device. */
export const MAX_SHARERS = 4;
/** Clients whose frames one driver receives. */
export const MAX_FLOWS = 4;
/** The monitor's own rings and receive buffers for one device. */
export const DEVICE_MEMORY_BYTES = 28 << 10;

/** What a migrating address space may have. */
export const MAX_MIGRATING_THREADS = 4;
export const MAX_MAPPED_PAGES = 64;
export const MAX_MIGRATING_PAGES = 192;
