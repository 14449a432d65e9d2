// The driver of the FDU in hardware. The device finds and halts a faulty hart, chooses the designated core, and
// interrupts it in machine mode, from where the report goes on to the kernel as an event.

import {
  Board,
  Csr,
  HartStatus,
  Interrupt,
  isInterrupt,
  type MonitorHart,
  onMonitorPark,
  onMonitorTimer,
  onMonitorTrap,
  onMonitorWatch,
  onSbiCall,
} from '@faultline/platform/guest/monitor';
import { FDU_BASE, FDU_FIRST_IRQ, FduRegister } from '../protocol';
import { FailureDetectionUnit } from './fdu';

const PLIC_PENDING = Board.Plic + 0x1000;
const PLIC_ENABLES = Board.Plic + 0x2000;
const PLIC_CLAIMS = Board.Plic + 0x20_0004;
/** From one hart's machine-mode context to the next. */
const ENABLE_STRIDE = 0x100;
const CLAIM_STRIDE = 0x2000;
/** The highest, so that a claim gives this source and not another driver's. */
const PRIORITY = 7;

function wordOffset(bit: u32): u32 {
  return (bit >> 5) * 4;
}

function hasBit(address: u32, bit: u32): boolean {
  return ((load32(address + wordOffset(bit)) >> (bit & 31)) & 1) !== 0;
}

function tell(register: FduRegister, hart: MonitorHart): void {
  store32(FDU_BASE + register, hart.id);
}

class DeviceFdu extends FailureDetectionUnit {
  override startHeartbeat(hart: MonitorHart): void {
    const source = FDU_FIRST_IRQ + hart.id;
    const enables = PLIC_ENABLES + hart.id * ENABLE_STRIDE + wordOffset(source);
    store32(enables, load32(enables) | (u32(1) << (source & 31)));
    store32(Board.Plic + source * 4, PRIORITY);
    csrSet(Csr.Mie, Interrupt.MachineExternal);
    super.startHeartbeat(hart);
  }

  serveInterrupt(hart: MonitorHart, cause: u32): boolean {
    if (!isInterrupt(cause) || !hasBit(PLIC_PENDING, FDU_FIRST_IRQ + hart.id)) return false;
    const claim = PLIC_CLAIMS + hart.id * CLAIM_STRIDE;
    const source = load32(claim);
    tell(FduRegister.Seen, hart);
    store32(claim, source);
    for (let index: u32 = 0; index < hart.instance.hartCount; index++) {
      const other = hart.instance.hart(index);
      if (this.isReported(other, hart)) this.report(other, hart);
    }
    return true;
  }

  protected beat(hart: MonitorHart, _time: u32): void {
    tell(FduRegister.Beat, hart);
  }

  /** A hart that died while it was parked never sends a first beat, so another sends that one for it. */
  protected enrol(hart: MonitorHart): void {
    for (let index: u32 = 0; index < hart.instance.hartCount; index++) {
      const other = hart.instance.hart(index);
      if (other.status === HartStatus.StartPending) tell(FduRegister.Beat, other);
    }
  }

  protected declare(faulty: MonitorHart): void {
    tell(FduRegister.Declare, faulty);
  }

  protected acknowledge(faulty: MonitorHart): void {
    tell(FduRegister.Acknowledge, faulty);
  }

  protected isReported(faulty: MonitorHart, _designated: MonitorHart): boolean {
    return hasBit(FDU_BASE + FduRegister.Reports, faulty.id);
  }
}

const deviceFdu = new DeviceFdu();

onMonitorWatch.register((hart) => deviceFdu.startHeartbeat(hart));
onMonitorTimer.register((hart, time) => deviceFdu.serveTimer(hart, time));
onMonitorPark.register((hart) => tell(FduRegister.Leave, hart));
onMonitorTrap.register((hart, cause) => deviceFdu.serveInterrupt(hart, cause));
onSbiCall.register((hart, extension, call) => deviceFdu.serveCall(hart, extension, call));
