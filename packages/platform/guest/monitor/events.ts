// Events are the platform's NMI, after SBI's Supervisor Software Events: one reaches the kernel whatever its interrupt
// enables, and no other comes on that hart until it is completed or acknowledged.

import { MonitorEvent } from '../abi/index';
import { Csr, type EventContext, NEVER, now, Privilege, Reg, STATUS_SIE, useRootTable } from '../common/index';
import type { MonitorHart } from './hart';
import { interruptedPrivilege, resumeAs } from './lifecycle';

export class HartEvents {
  private handler: u32 = 0;
  private context: EventContext | null = null;
  private stackTop: u32 = 0;
  private kernelPointer: u32 = 0;
  private running = false;
  private watchdogPeriod: u32 = 0;
  private watchdogTime: u64 = NEVER;
  /** @atomic */
  private pending: u32 = 0;

  reset(): void {
    this.context = null;
    this.running = false;
    this.watchdogTime = NEVER;
    this.pending = 0;
  }

  register(handler: u32, context: EventContext, stackTop: u32, kernelPointer: u32): void {
    this.handler = handler;
    this.stackTop = stackTop;
    this.kernelPointer = kernelPointer;
    this.context = context;
  }

  raise(events: u32): void {
    atomicOr(locationOf(this.pending), events);
  }

  setWatchdog(hart: MonitorHart, periodTicks: u32): void {
    this.watchdogPeriod = periodTicks;
    this.watchdogTime = periodTicks === 0 ? NEVER : now() + u64(periodTicks);
    hart.wakeAt(this.watchdogTime);
  }

  checkWatchdog(hart: MonitorHart, time: u64): void {
    if (time >= this.watchdogTime) {
      this.raise(MonitorEvent.Watchdog);
      this.watchdogTime = time + u64(this.watchdogPeriod);
    }
    hart.wakeAt(this.watchdogTime);
  }

  /** Turns the hart's frame into a call of the handler, if an event is due. */
  deliver(hart: MonitorHart): void {
    const context = this.context;
    if (this.pending === 0 || this.running || context === null) return;
    this.running = true;
    saveContext(hart, context);
    const registers = hart.frame.registers;
    registers[Reg.Pc] = this.handler;
    registers[Reg.Sp] = this.stackTop;
    registers[Reg.Tp] = this.kernelPointer;
    registers[Reg.A0] = atomicSwap(locationOf(this.pending), 0);
    csrWrite(Csr.Sscratch, this.kernelPointer);
    csrClear(Csr.Sstatus, STATUS_SIE);
    useRootTable(hart.instance.rootTable);
    resumeAs(Privilege.Supervisor);
  }

  /** Whether an event was running. */
  acknowledge(): boolean {
    const wasRunning = this.running;
    this.running = false;
    return wasRunning;
  }

  complete(hart: MonitorHart): boolean {
    const context = this.context;
    if (context === null || !this.acknowledge()) return false;
    restoreContext(hart, context);
    return true;
  }
}

function saveContext(hart: MonitorHart, context: EventContext): void {
  context.frame.copyFrom(hart.frame);
  context.privilege = interruptedPrivilege();
  context.sstatus = csrRead(Csr.Sstatus);
  context.sepc = csrRead(Csr.Sepc);
  context.scause = csrRead(Csr.Scause);
  context.stval = csrRead(Csr.Stval);
  context.sscratch = csrRead(Csr.Sscratch);
  context.stvec = csrRead(Csr.Stvec);
  context.satp = csrRead(Csr.Satp);
}

function restoreContext(hart: MonitorHart, context: EventContext): void {
  hart.frame.copyFrom(context.frame);
  // The context lies in the kernel's memory, so it must not be able to name machine mode.
  resumeAs(context.privilege === Privilege.User ? Privilege.User : Privilege.Supervisor);
  csrWrite(Csr.Sstatus, context.sstatus);
  csrWrite(Csr.Sepc, context.sepc);
  csrWrite(Csr.Scause, context.scause);
  csrWrite(Csr.Stval, context.stval);
  csrWrite(Csr.Sscratch, context.sscratch);
  csrWrite(Csr.Stvec, context.stvec);
  csrWrite(Csr.Satp, context.satp);
  fenceMappings();
}
