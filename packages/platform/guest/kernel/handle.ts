import { HANDLE_INDEX_BITS } from '../abi/index';

const INDEX_MASK = (1 << HANDLE_INDEX_BITS) - 1;
/** Keeps handles positive, so that they can be hypercall results. */
const MAX_GENERATION = (1 << (31 - HANDLE_INDEX_BITS)) - 1;

export function indexOfHandle(handle: u32): u32 {
  return handle & INDEX_MASK;
}

/** The handle for `index` whose generation follows that of `previous`. */
export function nextHandle(previous: u32, index: u32): u32 {
  return ((((previous >> HANDLE_INDEX_BITS) % MAX_GENERATION) + 1) << HANDLE_INDEX_BITS) | index;
}
