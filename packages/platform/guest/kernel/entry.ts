// Where the monitor enters the kernel: in supervisor mode, under the boot tables, with interrupts off.

import { Csr } from '../common/index';
import { bootKernel, bootSecondary } from './boot';
import { KERNEL_HARTS } from './hart-set';
import { doubleFaultEntry } from './trap-entry';

/** A hart's whole share. Its event handler has the lowest part. */
export const STACK_BYTES = 3072;
export const EVENT_STACK_BYTES = 1024;

/**
 * Stacks belong to harts. They persist, since a boot clears the other data while it runs on one.
 * @persistent
 * @align 16
 */
export const kernelStacks = array<u8>(STACK_BYTES * KERNEL_HARTS);

/** `a0` is the hart's index, `a1` the instance's manifest and `a2` a `BootMode`. */
export function kernelEntry(): never {
  return asm`
    jal t0, ${takeBootStack}
    tail ${bootKernel}
  `;
}

/** `a1` is the hart's index. */
export function secondaryEntry(): never {
  return asm`
    mv a0, a1
    jal t0, ${takeBootStack}
    tail ${bootSecondary}
  `;
}

/** Goes on at `t0`. Until the hart is set up, any trap goes to the monitor. */
function takeBootStack(): never {
  return asm`
    la t1, ${doubleFaultEntry}
    csrw ${Csr.Stvec}, t1
    addi t1, a0, 1
    li t2, ${STACK_BYTES}
    mul t1, t1, t2
    la sp, ${kernelStacks}
    add sp, sp, t1
    jr t0
  `;
}
