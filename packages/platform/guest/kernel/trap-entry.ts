// `sscratch` always holds the hart's object, but for the first three instructions of a trap from user mode.
// `stvec` is `userTrapEntry` in user mode and the hart's `trapVector` in the kernel.

import { Cause, MonitorFunction, SbiExtension } from '../abi/index';
import { Csr, PLATFORM, Reg, restoreRegisters, saveRegisters, STATUS_SPP, type TrapFrame } from '../common/index';
import { handleEvent } from './events';
import type { Hart } from './hart';
import { handleKernelTrap, handleUserTrap } from './trap';

export function userTrapEntry(): never {
  return asm`
    csrrw tp, ${Csr.Sscratch}, tp
    sw t0, ${offsetOf<Hart>('spill')}(tp)
    csrrw t0, ${Csr.Sscratch}, tp
    sw t0, ${offsetOf<Hart>('spill') + 4}(tp)
    lw t0, ${offsetOf<Hart>('trapVector')}(tp)
    csrw ${Csr.Stvec}, t0
    lw tp, ${offsetOf<Hart>('frame')}(tp)
    jal t0, ${saveRegisters}
    mv t1, tp
    csrr tp, ${Csr.Sscratch}
    lw t0, ${offsetOf<Hart>('spill')}(tp)
    sw t0, ${Reg.T0 * 4}(t1)
    lw t0, ${offsetOf<Hart>('spill') + 4}(tp)
    sw t0, ${Reg.Tp * 4}(t1)
    csrr t0, ${Csr.Sepc}
    sw t0, ${Reg.Pc * 4}(t1)
    lw sp, ${offsetOf<Hart>('stackTop')}(tp)
    mv a0, tp
    tail ${handleUserTrap}
  `;
}

export function resumeUser(_frame: TrapFrame): never {
  return asm`
    mv tp, a0
    lw t0, ${Reg.Pc * 4}(tp)
    csrw ${Csr.Sepc}, t0
    li t0, ${STATUS_SPP}
    csrc ${Csr.Sstatus}, t0
    jal t0, ${restoreRegisters}
    la t0, ${userTrapEntry}
    csrw ${Csr.Stvec}, t0
    lw t0, ${Reg.T0 * 4}(tp)
    lw tp, ${Reg.Tp * 4}(tp)
    sret
  `;
}

/** An exception in the kernel is handled on the stack where it happened. Another one is a double fault. */
export function kernelTrapEntry(): never {
  return asm`
    la t0, ${doubleFaultEntry}
    csrw ${Csr.Stvec}, t0
    csrr tp, ${Csr.Sscratch}
    tail ${handleKernelTrap}
  `;
}

/** Trusts no register and no memory. */
export function doubleFaultEntry(): never {
  return asm`
  1:
    li a7, ${SbiExtension.Faultline}
    li a6, ${MonitorFunction.Escalate}
    li a0, ${Cause.DoubleFault}
    li a1, ${PLATFORM}
    csrr a2, ${Csr.Sepc}
    ecall
    j 1b
  `;
}

/** The monitor has set `sp` and `tp`, and put the events in `a0`. */
export function eventEntry(): never {
  return asm`
    lw t0, ${offsetOf<Hart>('trapVector')}(tp)
    csrw ${Csr.Stvec}, t0
    tail ${handleEvent}
  `;
}

export function defaultTrapVector(): u32 {
  return addressOf(kernelTrapEntry);
}
