// The ways into and out of machine mode. `mscratch` holds the hart's object, whose first field is the trap frame.

import { Csr, Reg, restoreRegisters, saveRegisters } from '../common/index';
import { bootMonitor } from './boot';
import { MACHINE_HARTS, MonitorHart } from './hart';
import { handleMonitorTrap } from './trap';

export const STACK_BYTES = 1024;

/** @align 16 */
export const monitorStacks = array<u8>(STACK_BYTES * MACHINE_HARTS);

/** Reset: `a1` is the device tree. Harts beyond the image's count sleep for good. */
export function monitorEntry(): never {
  return asm`
    csrr a0, mhartid
    li t0, ${MACHINE_HARTS}
    bgeu a0, t0, 1f
    addi t0, a0, 1
    li t1, ${STACK_BYTES}
    mul t0, t0, t1
    la sp, ${monitorStacks}
    add sp, sp, t0
    tail ${bootMonitor}
  1:
    wfi
    j 1b
  `;
}

export function monitorTrapEntry(): never {
  return asm`
    csrrw tp, ${Csr.Mscratch}, tp
    sw t0, ${Reg.T0 * 4}(tp)
    csrrw t0, ${Csr.Mscratch}, tp
    sw t0, ${Reg.Tp * 4}(tp)
    jal t0, ${saveRegisters}
    csrr t0, ${Csr.Mepc}
    sw t0, ${Reg.Pc * 4}(tp)
    lw sp, ${offsetOf<MonitorHart>('stackTop')}(tp)
    mv a0, tp
    tail ${handleMonitorTrap}
  `;
}

/** Leaves machine mode with the registers in this hart's frame, for the privilege in `mstatus.MPP`. */
export function resumeFrame(): never {
  return asm`
    lw t0, ${Reg.Pc * 4}(tp)
    csrw ${Csr.Mepc}, t0
    jal t0, ${restoreRegisters}
    lw t0, ${Reg.T0 * 4}(tp)
    lw tp, ${Reg.Tp * 4}(tp)
    mret
  `;
}
