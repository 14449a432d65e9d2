// VCPUs on harts, and threads on VCPUs. A VCPU with budget runs at its rate-monotonic priority. Below all of those is
// the background, where VCPUs without budget and threads without a VCPU take turns as in the base kernel.
//
// Each decision is made from the run queue and the budgets alone, so a recovery that rebuilds the queues breaks nothing.

import {
  Attention,
  type Hart,
  KERNEL_HARTS,
  NEVER,
  now,
  type RunQueue,
  startTurn,
  thisHart,
  type Thread,
  ThreadState,
  Timer,
} from '@faultline/platform/guest/kernel';
import { components } from '../components';
import { vcpus } from './table';
import { ticksOf, type Vcpu } from './vcpu';

const RUNS_IN_BACKGROUND = option<boolean>('quest-v.background');
/** The way from the timer to the scheduler is charged too, so the timer is set this much before the budget ends. */
const TIMER_LEAD_MICROSECONDS = 5;
/** The most that a VCPU pays for the way to its thread. More is work that the kernel had put off, and is nobody's. */
const SWITCH_MICROSECONDS = 10;
const LOWEST_RANK: u32 = 0xffff_ffff;

/** One hart's one-shot timer, and whom its time is charged to. Guarded by the lock of its run queue. */
class Processor extends Timer {
  private foreground: Vcpu | null = null;
  private since: u64 = 0n;
  private nextEvent: u64 = NEVER;
  /** It has been chosen, and has not reached user mode yet. */
  private isStarting = false;

  get charged(): Vcpu | null {
    return this.foreground;
  }

  expire(): void {
    thisHart().request(Attention.Schedule);
  }

  begin(vcpu: Vcpu | null, time: u64, nextEvent: u64): void {
    this.foreground = vcpu;
    this.since = time;
    this.nextEvent = nextEvent;
    this.isStarting = vcpu !== null;
  }

  /** The timer may then come early, which costs a decision and no budget. */
  enterUserMode(): void {
    if (!this.isStarting) return;
    this.isStarting = false;
    const earliest = now() - u64(ticksOf(SWITCH_MICROSECONDS));
    if (this.since < earliest) this.since = earliest;
  }

  settle(time: u64): void {
    const vcpu = this.foreground;
    this.foreground = null;
    if (vcpu !== null && !this.isStarting) vcpu.charge(u32(time - this.since), time);
  }

  forget(): void {
    this.foreground = null;
  }

  program(): void {
    if (this.nextEvent !== NEVER) {
      if (!this.isArmed || this.deadline !== this.nextEvent) this.arm(this.nextEvent);
    } else if (this.isArmed) {
      this.cancel();
      thisHart().timers.program();
    }
  }
}

const processors = objects(KERNEL_HARTS, () => new Processor());

function isHeld(thread: Thread): boolean {
  return components[thread.home.id].isHeld && !thread.home.hasEnded;
}

function vcpuOn(thread: Thread, hart: Hart): Vcpu | null {
  const vcpu = vcpus.of(thread);
  return vcpu !== null && (KERNEL_HARTS === 1 || vcpu.hart === hart.index) ? vcpu : null;
}

export function chooseThread(queue: RunQueue): Thread | null {
  const time = now();
  let chosen: Thread | null = null;
  let background: Thread | null = null;
  let best: Vcpu | null = null;
  let bestRank = LOWEST_RANK;
  let bestCapacity: u32 = 0;
  let anyDepleted = false;
  for (let link = queue.threads.head; link !== null; link = link.next) {
    const thread = link.item;
    if (isHeld(thread)) continue;
    const vcpu = vcpuOn(thread, queue.hart);
    const capacity = vcpu === null ? 0 : vcpu.offer(time);
    if (vcpu === null || capacity === 0) {
      if (vcpu !== null) anyDepleted = true;
      if (background === null && (RUNS_IN_BACKGROUND || vcpu === null || thread.domain.hasEnded)) background = thread;
    } else if (vcpu.rank < bestRank) {
      chosen = thread;
      best = vcpu;
      bestRank = vcpu.rank;
      bestCapacity = capacity;
    }
  }
  let nextEvent = best === null ? NEVER : time + u64(bestCapacity - ticksOf(TIMER_LEAD_MICROSECONDS));
  if (anyDepleted) nextEvent = firstPreemption(queue, bestRank, time, nextEvent);
  processors[queue.hart.index].begin(best, time, nextEvent);
  return chosen === null ? background : chosen;
}

/** Only a VCPU that would win is worth an interrupt when its budget comes back. */
function firstPreemption(queue: RunQueue, rank: u32, time: u64, limit: u64): u64 {
  for (let link = queue.threads.head; link !== null; link = link.next) {
    const vcpu = vcpuOn(link.item, queue.hart);
    if (vcpu === null || vcpu.rank >= rank) continue;
    const replenishment = vcpu.nextReplenishment();
    if (replenishment > time && replenishment < limit) limit = replenishment;
  }
  return limit;
}

export function chargeTurn(thread: Thread, queue: RunQueue): void {
  const processor = processors[queue.hart.index];
  const vcpu = vcpuOn(thread, queue.hart);
  const charged = processor.charged;
  if (vcpu === null && charged === null) return;
  const time = now();
  processor.settle(time);
  // They differ when the thread has just bound itself to another VCPU.
  if (charged !== null && charged !== vcpu) suspendIfEmpty(charged, queue, time);
  if (vcpu !== null && (thread.state !== ThreadState.Ready || isHeld(thread))) suspendIfEmpty(vcpu, queue, time);
}

function suspendIfEmpty(vcpu: Vcpu, queue: RunQueue, time: u64): void {
  for (let link = queue.threads.head; link !== null; link = link.next) {
    if (vcpus.of(link.item) === vcpu && !isHeld(link.item)) return;
  }
  vcpu.suspend(time);
}

export function mayPreempt(arrival: Thread, current: Thread): boolean {
  if (vcpus.of(arrival) !== null) return true;
  return processors[current.hart.index].charged === null && arrival.priority > current.priority;
}

export function armTurn(hart: Hart, thread: Thread | null): void {
  const processor = processors[hart.index];
  processor.program();
  if (thread === null || processor.charged !== null) return;
  const vcpu = vcpus.of(thread);
  if (KERNEL_HARTS > 1 && vcpu !== null && vcpu.hart !== hart.index && !thread.affinity.has(hart.index)) {
    // A thread is placed when it wakes, so one that is on the wrong hart sleeps for no time.
    thread.timer.arm(now());
    thread.block();
  } else if (vcpu === null || !hart.runQueue.threads.isEmpty) {
    startTurn.base(hart, thread);
  }
}

export function beginTurn(_thread: Thread): boolean {
  processors[thisHart().index].enterUserMode();
  return false;
}

/** With its hart's run queue locked. */
export function stopCharging(vcpu: Vcpu): void {
  if (processors[vcpu.hart].charged === vcpu) processors[vcpu.hart].forget();
}

/** Before this hart spends long on work that is the system's and no VCPU's. */
export function pauseCharging(hart: Hart): void {
  hart.runQueue.lock.acquire();
  processors[hart.index].settle(now());
  hart.runQueue.lock.release();
  hart.request(Attention.Schedule);
}

/** With all other harts stopped. The time that a repair took is nobody's. */
export function forgetCharges(): void {
  for (const processor of processors) processor.forget();
}
