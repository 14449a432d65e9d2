import { Privilege } from './riscv';
import { TrapFrame } from './trap-frame';

/** What a monitor event interrupted. The monitor fills it in, and resumes from it when the event is completed. */
export class EventContext {
  /** @raw */
  readonly frame = new TrapFrame();
  /** @raw */
  privilege: Privilege = Privilege.User;
  /** @raw */
  sstatus: u32 = 0;
  /** @raw */
  sepc: u32 = 0;
  /** @raw */
  scause: u32 = 0;
  /** @raw */
  stval: u32 = 0;
  /** @raw */
  sscratch: u32 = 0;
  /** @raw */
  stvec: u32 = 0;
  /** @raw */
  satp: u32 = 0;
}
