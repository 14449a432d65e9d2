// Every place where a plugin can take part. The manual's page on hooks gives their order.

import type { BootMode, Hypercall } from '../abi/index';
import type { Domain } from './domain/domain';
import { enterDomain } from './domain/invocation';
import type { Hart } from './hart';
import { routeHypercall } from './hypercalls/index';
import { type Irq, signalDriver } from './interrupts/irq';
import { claimAtPlic, completeAtPlic, routeAtPlic } from './interrupts/plic';
import type { Failure } from './ladder';
import { type AddressSpace, mapRegisters } from './memory/address-space';
import { evenOutLoad, leastLoadedHart } from './sched/balance';
import { hasHigherPriority, highestPriority, type RunQueue } from './sched/run-queue';
import type { Thread } from './sched/thread';
import { startTick } from './sched/tick';
import { releaseOwned, type SpinLock, spinUntilAcquired } from './spinlock';
import { defaultTrapVector } from './trap-entry';

// Detect: normal running. A handler may raise a failure.

/** On the boot hart, with memory ready. No domain exists yet, unless a recovery has kept them. */
export const onBoot = detectHook<(mode: BootMode) => void>();
/** On each hart before it first dispatches. A detector starts its timer or watchdog here. */
export const onHartStart = detectHook<(hart: Hart) => void>();
/** The scheduler's tick, which stops on an idle hart and under other scheduling policies. */
export const onTick = detectHook<(hart: Hart) => void>();
/** The watchdog event. `hart.eventContext` is what it interrupted. */
export const onWatchdog = detectHook<(hart: Hart) => void>();
/** Each turn of a spin on a lock that another hart holds. */
export const onLockContended = detectHook<(lock: SpinLock) => void>();
/** A recovery, in which no timer runs, calls this after each piece of its work, so that nobody takes it for a hang. */
export const onRecoveryProgress = detectHook<() => void>();
/** A hart with nothing to run. `true` says that the handler did a piece of work and the hart should not sleep yet. */
export const onIdle = detectHook<(hart: Hart) => boolean>();

// Preserve: bookkeeping as things happen, and saving at the failure.

export const onLockCreated = preserveHook<(lock: SpinLock) => void>();
export const onLockDestroyed = preserveHook<(lock: SpinLock) => void>();
/** A trap from user mode, once all its registers are in the thread's frame. */
export const onKernelEnter = preserveHook<(hart: Hart) => void>();
/** Just before the registers are loaded from the thread's frame. */
export const onKernelLeave = preserveHook<(hart: Hart) => void>();
/** The frame's `pc` is still at the `ecall`. */
export const onHypercallBegin = preserveHook<(thread: Thread) => void>();
/** A call that cannot be repeated has just taken effect, and will give this result. Also called outside hypercalls. */
export const onHypercallCommit = preserveHook<(result: i32) => void>();
/** The frame holds the result, or is set to restart the call. */
export const onHypercallEnd = preserveHook<(thread: Thread) => void>();
/** The event that `signalHart` sends. Handlers tell their own signals by their own data. */
export const onSignal = preserveHook<(hart: Hart) => void>();
/** Each failure that is raised, before a rung is asked. Not again when it is passed up. */
export const onFailure = preserveHook<(failure: Failure) => void>();

// Reintegrate: the rungs of the ladder, and what follows a repair.

export const recoverObject = reintegrateHook<(failure: Failure) => boolean>();
export const recoverDomain = reintegrateHook<(failure: Failure) => boolean>();
export const recoverHart = reintegrateHook<(failure: Failure) => boolean>();
export const recoverKernel = reintegrateHook<(failure: Failure) => boolean>();
/** Static data is fresh, and nothing else is set up. */
export const onEarlyBoot = reintegrateHook<(mode: BootMode) => void>();
/** `true` says that the frame table and heap are in use already, and are not to be formatted. */
export const adoptMemory = reintegrateHook<() => boolean>();
/** `true` says that the domains exist already, and are not to be created. */
export const adoptDomains = reintegrateHook<() => boolean>();

// Services: what a plugin offers to workloads. These stay when a scenario only `requires` the plugin.

/** As `onBoot`, and before it. */
export const onServiceStart = serviceHook<(mode: BootMode) => void>();
/** As `onHartStart`, and before it. */
export const onHartServices = serviceHook<(hart: Hart) => void>();
/** A number from `PLUGIN_HYPERCALLS` (256) on. The handler answers with `thread.complete`. */
export const onHypercall = serviceHook<(thread: Thread, hypercall: u32) => boolean>();
/** An exception in user mode. `true` resumes the thread; otherwise it is a failure of its domain. */
export const onUserException = serviceHook<(thread: Thread, cause: u32, address: u32) => boolean>();
/** Before its first thread exists. */
export const onDomainCreated = serviceHook<(domain: Domain) => void>();
/** No thread is in the domain any more, and its memory is about to be freed. */
export const onDomainDestroyed = serviceHook<(domain: Domain) => void>();
/** `true` says that a domain is yet to be created, so the probe must wait. The handler calls `advanceWorkload` later. */
export const holdsWorkload = serviceHook<() => boolean>();
/** `true` says that the handler creates this domain later, and the boot does not. It holds the workload till then. */
export const defersDomain = serviceHook<(id: u32) => boolean>();
/** An IPI, or a device that interrupts this hart directly. May be spurious. */
export const onSoftwareInterrupt = serviceHook<(hart: Hart) => void>();
/** Before it first runs. */
export const onThreadCreated = serviceHook<(thread: Thread) => void>();
/** The current thread is about to go to user mode. `true` says that something has changed, and `dispatch` looks again. */
export const onThreadResume = serviceHook<(thread: Thread) => boolean>();
export const onThreadFinished = serviceHook<(thread: Thread) => void>();
/** A blocked thread is about to join a run queue, whose lock is held. */
export const onThreadWoken = serviceHook<(thread: Thread, queue: RunQueue) => void>();
/** The hart's thread is queued again, blocked or finished, and the next is not chosen yet. The lock is held. */
export const onThreadDescheduled = serviceHook<(thread: Thread, queue: RunQueue) => void>();
/** Where an event handler goes on with what needs locks, after `hart.interrupt(Attention.Deferred)`. May be spurious. */
export const onDeferred = serviceHook<(hart: Hart) => void>();
/** A recovery calls this when it has rebuilt run queues and timers, with the other harts stopped. */
export const onKernelRebuilt = serviceHook<() => void>();
/** A recovery calls this on a living hart when another has gone offline for good. */
export const onHartRemoved = serviceHook<(hart: Hart) => void>();

// Policies: one owner each.

export const acquireLock = policyHook<(lock: SpinLock) => void>(spinUntilAcquired);
export const releaseLock = policyHook<(lock: SpinLock) => void>(releaseOwned);
/** The address to which exceptions in the kernel go. */
export const kernelTrapVector = policyHook<() => u32>(defaultTrapVector);
/** One of the queue's threads, or `null` to idle. The queue's lock is held. */
export const pickNextThread = policyHook<(queue: RunQueue) => Thread | null>(highestPriority);
/** Whether a thread that joins a queue is reason to schedule before the current one is done. */
export const shouldPreempt = policyHook<(arrival: Thread, current: Thread) => boolean>(hasHigherPriority);
/** After each scheduling decision, with no lock held: arms what will end the thread's turn. */
export const startTurn = policyHook<(hart: Hart, thread: Thread | null) => void>(startTick);
/** The online hart for a thread that wakes. */
export const placeThread = policyHook<(thread: Thread) => Hart>(leastLoadedHart);
export const balanceLoad = policyHook<(hart: Hart) => void>(evenOutLoad);
/** Any of the kernel's own hypercalls. Gives its result. */
export const serveHypercall = policyHook<(thread: Thread, call: Hypercall) => i32>(routeHypercall);
/** The `Invoke` hypercall, once its target is known to live. Gives a hypercall result. */
export const invokeDomain = policyHook<(thread: Thread, target: Domain) => i32>(enterDomain);
/** Gives a driver a page of device registers. Gives a `Status`. */
export const mapDevicePage = policyHook<(space: AddressSpace, address: u32, physical: u32) => i32>(mapRegisters);
export const routeIrq = policyHook<(source: u32, hart: Hart, enabled: boolean) => void>(routeAtPlic);
/** The source, or 0. */
export const claimIrq = policyHook<(hart: Hart) => u32>(claimAtPlic);
export const completeIrq = policyHook<(source: u32, hart: Hart) => void>(completeAtPlic);
/** The top half, for a claimed source. */
export const deliverIrq = policyHook<(irq: Irq) => void>(signalDriver);
