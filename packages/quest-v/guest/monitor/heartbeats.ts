// Detection: each kernel tells its monitor that its timers still run. A hart whose kernel falls silent reports that
// itself. One that does not even do that is dead, which the other harts see when they beat.

import {
  board,
  Cause,
  Csr,
  HartStatus,
  InstanceField,
  Interrupt,
  MACHINE_HARTS,
  type MonitorHart,
  monitorHarts,
  now,
  park,
  raiseInstanceFailure,
  Request,
} from '@faultline/platform/guest/monitor';
import { QUEST_V } from '../abi/identity';
import { sandboxOf } from './sandbox';

const PERIOD_MICROSECONDS = option<u32>('quest-v.heartbeatMicroseconds');
const TIMEOUT_MICROSECONDS = PERIOD_MICROSECONDS * option<u32>('quest-v.missedHeartbeats');
/** A kernel that is booting, or that may be recovering by itself, gets this many times as long. */
const PATIENCE = 8;
/** The clocks that harts see may differ by this much. */
const SILENCE_MICROSECONDS = PERIOD_MICROSECONDS / 2 + 100;

class Pulse {
  // Low words of times, so that other harts read them in one piece.
  /** For the kernel's next beat. */
  private beatDue: u32 = 0;
  /** For the hart's next sign of life, which its monitor's timer gives too. */
  private lifeDue: u32 = 0;
  /** @atomic */
  private watched: u32 = 0;
  /** @atomic */
  private restartOrdered: u32 = 0;

  get isWatched(): boolean {
    return this.watched !== 0;
  }

  beatOverdue(time: u64): i32 {
    return i32(u32(time) - this.beatDue);
  }

  lifeOverdue(time: u64): i32 {
    return i32(u32(time) - this.lifeDue);
  }

  /** Each is given in time-outs. */
  expectWithin(beat: u32, life: u32): void {
    const time = u32(now());
    const timeout = u32(board.timeoutTicks(TIMEOUT_MICROSECONDS));
    this.beatDue = time + beat * timeout;
    this.lifeDue = time + life * timeout;
  }

  allowLifeUntil(time: u64): void {
    if (this.lifeOverdue(time) > 0) this.lifeDue = u32(time);
  }

  /** Whether that changed anything. */
  watch(isWatched: boolean): boolean {
    return atomicSwap(locationOf(this.watched), u32(isWatched)) !== u32(isWatched);
  }

  orderRestart(isOrdered: boolean): boolean {
    return atomicSwap(locationOf(this.restartOrdered), u32(isOrdered)) !== 0;
  }
}

const pulses = objects(MACHINE_HARTS, () => new Pulse());

/** For a hart that enters its kernel, or starts on long work in the monitor. */
export function allowLongSilence(hart: MonitorHart): void {
  pulses[hart.id].expectWithin(PATIENCE, PATIENCE);
}

export function watchHart(hart: MonitorHart): void {
  allowLongSilence(hart);
  pulses[hart.id].watch(true);
  hart.wakeAt(now() + board.timeoutTicks(TIMEOUT_MICROSECONDS));
}

export function beat(hart: MonitorHart): void {
  const patience: u32 = sandboxOf(hart).recoversItself ? PATIENCE : 1;
  // No rung of a kernel can make up for its only hart.
  pulses[hart.id].expectWithin(patience, hart.instance.hartCount > 1 ? patience : 1);
  watchNeighbours(hart);
}

/** The hart of a sandbox that has ended goes on looking, or nobody would see the last one's die. */
export function keepVigil(hart: MonitorHart): void {
  if (!hart.instance.hasEnded || hart.isRetired) return;
  hart.setStatus(HartStatus.Stopped);
  csrWrite(Csr.Mie, Interrupt.MachineTimer);
  for (;;) {
    hart.forgetWakeTime();
    hart.wakeAt(now() + board.timeoutTicks(PERIOD_MICROSECONDS));
    waitForInterrupt();
    watchNeighbours(hart);
  }
}

/** Looks at the harts after this one, up to the first that is beating and so looks at the rest. */
function watchNeighbours(hart: MonitorHart): void {
  const time = now();
  for (let step: u32 = 1; step < MACHINE_HARTS; step++) {
    const other = monitorHarts[(hart.id + step) % MACHINE_HARTS];
    const pulse = pulses[other.id];
    if (!pulse.isWatched || other.status !== HartStatus.Started || other.isRetired || other.instance.hasEnded) continue;
    if (pulse.lifeOverdue(time) <= 0) return;
    if (pulse.lifeOverdue(time) > i32(board.timeoutTicks(SILENCE_MICROSECONDS)) && pulse.watch(false))
      buryHart(hart, other);
  }
}

export function checkOwnKernel(hart: MonitorHart, time: u64): void {
  const pulse = pulses[hart.id];
  if (!pulse.isWatched) return;
  const overdue = pulse.beatOverdue(time);
  if (overdue >= 0) {
    raiseInstanceFailure(hart.instance, Cause.Hang, QUEST_V, indexOf(hart));
    park(hart);
  }
  // The next beat may bring the time forward, though never to less than one time-out from now.
  const timeout = u32(board.timeoutTicks(TIMEOUT_MICROSECONDS));
  const next = time + u64(u32(-overdue) < timeout ? u32(-overdue) : timeout);
  pulse.allowLifeUntil(next);
  hart.wakeAt(next);
}

/** Has a hart restart its own sandbox, which no other sandbox's hart has the time for. */
export function orderRestart(hart: MonitorHart): void {
  pulses[hart.id].orderRestart(true);
  hart.request(Request.Notify);
}

export function takeRestartOrder(hart: MonitorHart): boolean {
  return pulses[hart.id].orderRestart(false);
}

function buryHart(witness: MonitorHart, dead: MonitorHart): void {
  dead.retire();
  raiseInstanceFailure(dead.instance, Cause.HartDead, QUEST_V, indexOf(dead));
  if (witness.instance === dead.instance) park(witness);
}

function indexOf(hart: MonitorHart): u32 {
  return hart.id - hart.instance.manifest[InstanceField.FirstHart];
}
