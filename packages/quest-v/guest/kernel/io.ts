// The top half. It finds out whom an interrupt is for, gives the driver's I/O VCPU that client's priority, and leaves
// all the rest to the driver: the bottom half.

import {
  Attention,
  Csr,
  DeviceField,
  type Domain,
  DomainField,
  domains,
  type Hart,
  harts,
  highWord,
  indexOfHandle,
  instance,
  Interrupt,
  type Irq,
  manifestRecord,
  MAX_IRQS,
  now,
  recordMeasurement,
  signalDriver,
  Status,
  type Thread,
  Timer,
} from '@faultline/platform/guest/kernel';
import { MONITOR_EXTENSION, QUEST_V } from '../abi/identity';
import {
  Demultiplexed,
  DomainWord,
  Figure,
  FLOW_CLIENT_SHIFT,
  MAX_VCPUS,
  MonitorCall,
  VcpuPolicy,
  Verdict,
} from '../abi/index';
import { declarationOf } from './components';
import { answerDoorbell } from './doorbell';
import { askOwnMonitor } from './monitor';
import type { PibsServer } from './vcpu/pibs';
import { vcpuLock, vcpus } from './vcpu/table';
import { ticksOf, type Vcpu } from './vcpu/vcpu';

/** A sandbox filters a source at most this often, so that another's traffic can take only a bounded share of its hart. */
const FILTER_INTERVAL_MICROSECONDS = 250;
/** After many frames it stays quiet for this many times as long as they took. */
const QUIET_FACTOR = 16;
/** The top half stops after this many frames, and the rest interrupt again. */
const MAX_FRAMES = 16;
const FLOW_ADDRESS_MASK = 0xff;

/** Completes filtered interrupts that came too soon after the last. */
class HoldOff extends Timer {
  private lastCompletion: u64 = 0n;
  /** @atomic */
  private sources: u32 = 0;

  expire(): void {
    const sources = atomicSwap(locationOf(this.sources), 0);
    this.lastCompletion = now();
    for (let source: u32 = 1; source < MAX_IRQS && sources >> source !== 0; source++) {
      if (((sources >> source) & 1) !== 0) askOwnMonitor(MonitorCall.CompleteIrq, source);
    }
  }

  /** `spent` is the ticks that the top half took. */
  dismiss(source: u32, spent: u32): void {
    if (atomicOr(locationOf(this.sources), u32(1) << source) !== 0) return;
    const least = ticksOf(FILTER_INTERVAL_MICROSECONDS);
    const quietUntil = this.lastCompletion + u64(spent * QUIET_FACTOR > least ? spent * QUIET_FACTOR : least);
    if (now() >= quietUntil) this.expire();
    else this.arm(quietUntil);
  }
}

const holdOff = new HoldOff();

export function routeAtMonitor(source: u32, hart: Hart, enabled: boolean): void {
  askOwnMonitor(MonitorCall.RouteIrq, source, instance.firstHart + hart.index, u32(enabled));
}

export function completeAtMonitor(source: u32, _hart: Hart): void {
  askOwnMonitor(MonitorCall.CompleteIrq, source);
}

export function claimAtMonitor(hart: Hart): u32 {
  if ((csrRead(Csr.Sip) & Interrupt.SupervisorExternal) === 0) return 0;
  const answer = environmentCallWide(MONITOR_EXTENSION, MonitorCall.ClaimIrq);
  if (highWord(answer) !== 0) answerDoorbell(hart, highWord(answer));
  return u32(answer);
}

export function topHalf(irq: Irq): void {
  const driver = irq.driver;
  if (driver === null) return;
  const start = csrRead(Csr.Time);
  if (demultiplex(driver, irq.source)) return signalDriver(irq);
  recordMeasurement(QUEST_V, Figure.Filtered, irq.source);
  holdOff.dismiss(irq.source, csrRead(Csr.Time) - start);
}

/** Whether the driver has work. A frame is this sandbox's if a client with its address lives here. */
function demultiplex(driver: Domain, source: u32): boolean {
  const words = declarationOf(driver.id);
  if (words === null || words[DomainWord.FlowCount] === 0) return true;
  let anyWanted = false;
  let address = askOwnMonitor(MonitorCall.NextFrame, source, Verdict.None);
  for (let frames: u32 = 0; address >= 0 && frames < MAX_FRAMES; frames++) {
    const client = clientAt(words, u32(address));
    if (client !== null) {
      lendPriority(vcpus.find(client.id, 0), driver.id);
      anyWanted = true;
    }
    address = askOwnMonitor(MonitorCall.NextFrame, source, client === null ? Verdict.Unwanted : Verdict.Wanted);
  }
  return anyWanted || address === Demultiplexed.ForDriver;
}

function clientAt(words: Pointer<u32>, address: u32): Domain | null {
  for (let index: u32 = 0; index < words[DomainWord.FlowCount]; index++) {
    const flow = words[DomainWord.Flows + index];
    if ((flow & FLOW_ADDRESS_MASK) === address) return domains.find(flow >> FLOW_CLIENT_SHIFT);
  }
  return null;
}

/** For devices whose interrupts name no client: a thread says that it is about to wait for a driver. */
export function requestIo(thread: Thread, driver: u32): Status {
  if (domains.find(driver) === null) return Status.PeerLost;
  lendPriority(vcpus.of(thread), indexOfHandle(driver));
  return Status.Ok;
}

function lendPriority(client: Vcpu | null, driver: u32): void {
  if (client === null || client.parameters.policy !== VcpuPolicy.Sporadic) return;
  const period = client.parameters.period;
  vcpuLock.acquire();
  for (let slot: u32 = 0; slot < MAX_VCPUS; slot++) {
    const vcpu = vcpus.at(slot);
    if (vcpu === null || vcpu.domain !== driver || vcpu.parameters.policy !== VcpuPolicy.Pibs) continue;
    const hart = harts[vcpu.hart];
    hart.runQueue.lock.acquire();
    const hasChanged = (vcpu as PibsServer).inherit(period);
    hart.runQueue.lock.release();
    if (!hasChanged) continue;
    recordMeasurement(QUEST_V, Figure.InheritedPeriod, period);
    hart.request(Attention.Schedule);
  }
  vcpuLock.release();
}

/** Before a driver's memory is freed or restored, its devices must be done with it. */
export function releaseDevices(domain: Domain): void {
  for (let index: u32 = 0; index < domain.manifest[DomainField.DeviceCount]; index++) {
    const device = manifestRecord(domain.manifest[DomainField.Devices], index, DeviceField.Words);
    askOwnMonitor(MonitorCall.ReleaseDevice, device[DeviceField.Physical]);
  }
}
