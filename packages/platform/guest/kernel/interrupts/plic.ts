// The interrupt controller's registers. The rest of the kernel reaches them through policies only.

import { Board, DEVICE_BASE } from '../../abi/index';
import { mapDevice } from '../boot';
import type { Hart } from '../hart';
import { instance } from '../instance';

const PRIORITIES = DEVICE_BASE + Board.Plic;
const ENABLES = PRIORITIES + 0x2000;
const ENABLE_STRIDE = 0x80;
const THRESHOLDS = PRIORITIES + 0x20_0000;
const CLAIMS = THRESHOLDS + 4;
const CONTEXT_STRIDE = 0x1000;

function supervisorContext(hart: Hart): u32 {
  return (instance.firstHart + hart.index) * 2 + 1;
}

export function openPlic(): void {
  mapDevice(Board.Plic);
}

export function routeAtPlic(source: u32, hart: Hart, enabled: boolean): void {
  const context = supervisorContext(hart);
  const enables = ENABLES + context * ENABLE_STRIDE;
  const bit = u32(1) << source;
  store32(enables, enabled ? load32(enables) | bit : load32(enables) & ~bit);
  store32(THRESHOLDS + context * CONTEXT_STRIDE, 0);
  // Last, because QEMU looks at pending sources anew on a write to a priority and not on one to an enable.
  store32(PRIORITIES + source * 4, 1);
}

export function claimAtPlic(hart: Hart): u32 {
  return load32(CLAIMS + supervisorContext(hart) * CONTEXT_STRIDE);
}

/** The source must be enabled for the hart, which need not be the one that claimed it. */
export function completeAtPlic(source: u32, hart: Hart): void {
  store32(CLAIMS + supervisorContext(hart) * CONTEXT_STRIDE, source);
}
