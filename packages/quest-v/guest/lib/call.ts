import { FIRST_HYPERCALL } from '../abi/identity';
import type { Call } from '../abi/index';

export function callKernel(call: Call, a0: u32 = 0, a1: u32 = 0, a2: u32 = 0, a3: u32 = 0): i32 {
  return environmentCall(FIRST_HYPERCALL + call, 0, a0, a1, a2, a3);
}
