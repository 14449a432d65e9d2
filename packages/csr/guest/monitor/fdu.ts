// The failure detection unit (FDU), as the monitor sees it. Heartbeats come from the machine timer, so a hart that
// spins with interrupts off, or waits while the kernel is repaired, still shows that it lives.

import {
  board,
  MACHINE_HARTS,
  type MonitorHart,
  MonitorEvent,
  now,
  recordStep,
  Request,
  SbiError,
  SbiExtension,
  Scope,
} from '@faultline/platform/guest/monitor';
import { FduCall, Step } from '../protocol';

const CSR = option<u32>('csr.id');
const PERIOD_MICROSECONDS = option<u32>('csr.periodMicroseconds');

export abstract class FailureDetectionUnit {
  private period: u32 = 0;
  private readonly nextBeat = array<u64>(MACHINE_HARTS);

  protected abstract beat(hart: MonitorHart, time: u32): void;
  protected abstract enrol(hart: MonitorHart): void;
  protected abstract declare(faulty: MonitorHart): void;
  protected abstract acknowledge(faulty: MonitorHart): void;
  /** Whether the removal of `faulty` waits for an acknowledgement from `designated`. */
  protected abstract isReported(faulty: MonitorHart, designated: MonitorHart): boolean;

  protected get periodTicks(): u32 {
    return this.period;
  }

  /** A hart that is alone in its instance has nobody to recover it, and needs no heartbeat. */
  startHeartbeat(hart: MonitorHart): void {
    if (hart.instance.hartCount === 1) return;
    this.period = u32(board.timeoutTicks(PERIOD_MICROSECONDS));
    this.nextBeat[hart.id] = 1n;
    this.serveTimer(hart, now());
  }

  serveTimer(hart: MonitorHart, time: u64): void {
    let due = this.nextBeat[hart.id];
    if (due === 0n) return;
    if (time >= due) {
      due = time + u64(this.period);
      this.nextBeat[hart.id] = due;
      this.beat(hart, u32(time));
    }
    hart.wakeAt(due);
  }

  serveCall(caller: MonitorHart, extension: u32, call: u32): boolean {
    if (extension !== SbiExtension.Faultline + CSR) return false;
    const instance = caller.instance;
    let index = caller.argument(0);
    if (call > FduCall.Declare || index > instance.hartCount - u32(call !== FduCall.NextReport)) {
      caller.reply(SbiError.InvalidParameter);
      return true;
    }
    if (call === FduCall.Enrol) this.enrol(caller);
    else if (call === FduCall.Acknowledge) this.acknowledge(instance.hart(index));
    else if (call === FduCall.Declare) this.declare(instance.hart(index));
    else while (index < instance.hartCount && !this.isReported(instance.hart(index), caller)) index++;
    caller.reply(SbiError.None, index);
    return true;
  }

  /** Halts the faulty hart for good, in case it is only slow, and then interrupts the designated one. */
  protected report(faulty: MonitorHart, designated: MonitorHart): void {
    faulty.retire();
    recordStep(Scope.Hart, CSR, Step.Reported, faulty.id - faulty.instance.hart(0).id);
    designated.events.raise(MonitorEvent.Signal);
    designated.request(Request.Event);
  }
}
