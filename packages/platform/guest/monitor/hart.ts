import { HartStatus, type SbiError } from '../abi/index';
import { NEVER, Reg, TrapFrame } from '../common/index';
import { setMachineTimer, setSoftwareInterrupt } from './board';
import { monitorStacks, STACK_BYTES } from './entry';
import { HartEvents } from './events';
import type { Instance } from './instance';

export const MACHINE_HARTS = option<u32>('machine.harts');

/** What one hart can ask of another. A hart takes requests in every mode but machine mode. */
export const enum Request {
  Start = 1,
  Stop = 2,
  Ipi = 4,
  Event = 8,
  Notify = 16,
}

/** Where a hart enters its kernel. */
export class StartPoint {
  /** @raw */
  pc: u32 = 0;
  /** @raw */
  a0: u32 = 0;
  /** @raw */
  a1: u32 = 0;
  /** @raw */
  a2: u32 = 0;
}

export class MonitorHart {
  /** @raw */
  readonly frame = new TrapFrame();
  /** @raw */
  readonly stackTop: u32;
  readonly events = new HartEvents();
  readonly startPoint = new StartPoint();
  private owner: Instance | null = null;
  private wakeTime: u64 = NEVER;
  private retired = false;
  /** @atomic */
  private state: u32 = HartStatus.Stopped;
  /** @atomic */
  private requests: u32 = 0;

  constructor(readonly id: u32) {
    this.stackTop = addressOf(monitorStacks) + (id + 1) * STACK_BYTES;
  }

  /** Only a hart of an instance ever runs. */
  get instance(): Instance {
    return this.owner as Instance;
  }

  get status(): HartStatus {
    return this.state as HartStatus;
  }

  get isRetired(): boolean {
    return this.retired;
  }

  join(instance: Instance): void {
    this.owner = instance;
  }

  setStatus(status: HartStatus): void {
    atomicSwap(locationOf(this.state), status);
  }

  /** Has a stopped hart enter the kernel. */
  start(pc: u32, a0: u32, a1: u32, a2: u32): boolean {
    if (this.retired) return false;
    const found = compareAndSwap(locationOf(this.state), HartStatus.Stopped, HartStatus.StartPending);
    if (found !== HartStatus.Stopped) return false;
    this.startPoint.pc = pc;
    this.startPoint.a0 = a0;
    this.startPoint.a1 = a1;
    this.startPoint.a2 = a2;
    this.request(Request.Start);
    return true;
  }

  retire(): void {
    this.retired = true;
    this.request(Request.Stop);
  }

  request(requests: u32): void {
    atomicOr(locationOf(this.requests), requests);
    setSoftwareInterrupt(this.id, true);
  }

  takeRequests(): u32 {
    setSoftwareInterrupt(this.id, false);
    return atomicSwap(locationOf(this.requests), 0);
  }

  /** On this hart: asks for a machine timer interrupt no later than `time`. */
  wakeAt(time: u64): void {
    if (time >= this.wakeTime) return;
    this.wakeTime = time;
    setMachineTimer(this.id, time);
  }

  forgetWakeTime(): void {
    this.wakeTime = NEVER;
    setMachineTimer(this.id, NEVER);
  }

  argument(index: u32): u32 {
    return this.frame.registers[Reg.A0 + index];
  }

  reply(error: SbiError, value: u32 = 0): void {
    this.frame.registers[Reg.A0] = error;
    this.frame.registers[Reg.A1] = value;
  }
}

export const monitorHarts = objects(MACHINE_HARTS, (id) => new MonitorHart(id));

export function thisMonitorHart(): MonitorHart {
  return fromAddress<MonitorHart>(threadPointer());
}
