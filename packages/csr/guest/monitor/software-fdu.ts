// The FDU in software, for boards that have none. The harts of an instance form a ring, and each watches the next that
// lives, so any of them may die and a beat costs the same however many there are. There is no lock to die with: every
// action can be repeated, and the watcher repeats a report at each beat until it is acknowledged.

import {
  board,
  HartStatus,
  MACHINE_HARTS,
  type MonitorHart,
  monitorHarts,
  now,
  onMonitorTimer,
  onMonitorWatch,
  onSbiCall,
} from '@faultline/platform/guest/monitor';
import { FailureDetectionUnit } from './fdu';

const TIMEOUT_MICROSECONDS = option<u32>('csr.timeoutMicroseconds');
const SOCKET_HARTS = option<u32>('csr.socketHarts');

const enum Health {
  Sound,
  Faulty,
  Acknowledged,
}

/** Times are the low word of the timebase, and are compared by their signed difference. */
class Watch {
  /** @atomic */
  lastBeat: u32 = 0;
  /** @atomic */
  health: u32 = Health.Sound;
  /** @atomic */
  designated: MonitorHart | null = null;
  private punctualBeats: u32 = 0;

  /**
   * Whether this hart has itself been on time for long enough to judge another. If the whole machine has stood still,
   * as an emulator may, every hart looks silent to the first that goes on.
   */
  beat(time: u32, period: u32, timeout: u32): boolean {
    const isLate = time - this.lastBeat > timeout - period;
    this.lastBeat = time;
    if (isLate) this.punctualBeats = 0;
    else if (this.punctualBeats * period <= timeout) this.punctualBeats++;
    return this.punctualBeats * period > timeout;
  }
}

const watches = objects(MACHINE_HARTS, () => new Watch());

class SoftwareFdu extends FailureDetectionUnit {
  private timeout: u32 = 0;

  override startHeartbeat(hart: MonitorHart): void {
    this.timeout = u32(board.timeoutTicks(TIMEOUT_MICROSECONDS));
    super.startHeartbeat(hart);
  }

  protected beat(hart: MonitorHart, time: u32): void {
    const own = watches[hart.id];
    const mayJudge = own.beat(time, this.periodTicks, this.timeout);
    for (let peer = successor(hart); peer !== hart; peer = successor(peer)) {
      const watch = watches[peer.id];
      if (watch.health !== Health.Sound) {
        if (watch.health === Health.Faulty) this.remind(peer);
      } else if (peer.status === HartStatus.Stopped) {
        watch.lastBeat = time;
      } else if (mayJudge && this.isSilent(watch, time) && own.health === Health.Sound) {
        this.declare(peer);
      } else {
        return;
      }
    }
  }

  protected enrol(_hart: MonitorHart): void {
    // The ring goes by each hart's status.
  }

  /** Double recovery: what the faulty hart had not acknowledged goes to the same core as its own removal. */
  protected declare(faulty: MonitorHart): void {
    if (compareAndSwap(locationOf(watches[faulty.id].health), Health.Sound, Health.Faulty) !== Health.Sound) return;
    const designated = this.choose(faulty);
    for (const other of monitorHarts) {
      const watch = watches[other.id];
      if (other !== faulty && (watch.health !== Health.Faulty || watch.designated !== faulty)) continue;
      watch.designated = designated;
      this.remind(other);
    }
  }

  protected acknowledge(faulty: MonitorHart): void {
    compareAndSwap(locationOf(watches[faulty.id].health), Health.Faulty, Health.Acknowledged);
  }

  protected isReported(faulty: MonitorHart, designated: MonitorHart): boolean {
    const watch = watches[faulty.id];
    return watch.health === Health.Faulty && watch.designated === designated;
  }

  private isSilent(watch: Watch, time: u32): boolean {
    return i32(time - watch.lastBeat) > i32(this.timeout);
  }

  private remind(faulty: MonitorHart): void {
    const watch = watches[faulty.id];
    let designated = watch.designated;
    if (designated === null || !isUsable(designated)) designated = this.choose(faulty);
    watch.designated = designated;
    if (designated !== null) this.report(faulty, designated);
  }

  /** The lowest living hart in another socket, which is less likely to share the cause, or else in the same. */
  private choose(faulty: MonitorHart): MonitorHart | null {
    const time = u32(now());
    let neighbour: MonitorHart | null = null;
    for (let hart = faulty.instance.hart(0), left = faulty.instance.hartCount; left > 0; left--) {
      if (isUsable(hart) && !this.isSilent(watches[hart.id], time)) {
        if (hart.id / SOCKET_HARTS !== faulty.id / SOCKET_HARTS) return hart;
        if (neighbour === null) neighbour = hart;
      }
      hart = successor(hart);
    }
    return neighbour;
  }
}

function isUsable(hart: MonitorHart): boolean {
  return watches[hart.id].health === Health.Sound && hart.status === HartStatus.Started && !hart.isRetired;
}

function successor(hart: MonitorHart): MonitorHart {
  return hart.instance.findHart(hart.id + 1) ?? hart.instance.hart(0);
}

const softwareFdu = new SoftwareFdu();

onMonitorWatch.register((hart) => softwareFdu.startHeartbeat(hart));
onMonitorTimer.register((hart, time) => softwareFdu.serveTimer(hart, time));
onSbiCall.register((hart, extension, call) => softwareFdu.serveCall(hart, extension, call));
