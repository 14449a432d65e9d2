// Event channels: one pending bit for each port, raised by a peer or an interrupt, and taken by a wait or an upcall.

import { EVENT_PORTS, Status } from '../../abi/index';
import { Reg, TrapFrame } from '../../common/index';
import { onHypercallCommit } from '../hooks';
import { interruptThread } from '../sched/scheduler';
import { Resume, type Thread } from '../sched/thread';
import { WaitQueue } from '../sched/wait-queue';
import { domains } from './table';

const CLOSED = 0;
const STACK_ALIGNMENT = 16;

/** Ends name a domain's id and not one incarnation, so a channel works again when a restarted peer opens its end. */
function endpoint(domainId: u32, port: u32): u32 {
  return ((domainId + 1) << 8) | port;
}

export class EventPorts {
  readonly waiters = new WaitQueue();
  /** @atomic */
  private pending: u32 = 0;
  private readonly peers = array<u16>(EVENT_PORTS);

  // Guarded by the lock of `waiters`.
  private handler: Thread | null = null;
  private handlerEntry: u32 = 0;
  private handlerMask: u32 = 0;

  // Used only by the hart that runs the handler.
  private isInUpcall = false;
  /** @raw */
  private readonly interrupted = new TrapFrame();

  /** The thread that gets upcalls. */
  get upcallThread(): Thread | null {
    return this.handler;
  }

  open(port: u32, peerId: u32, peerPort: u32): void {
    this.peers[port] = endpoint(peerId, peerPort);
  }

  close(port: u32): void {
    this.peers[port] = CLOSED;
  }

  send(ownId: u32, port: u32): Status {
    const far: u32 = this.peers[port];
    if (far === CLOSED) return Status.Invalid;
    const peer = domains.find((far >> 8) - 1);
    if (peer === null) return Status.PeerLost;
    if (peer.ports.peers[far & 0xff] !== endpoint(ownId, port)) return Status.NotFound;
    peer.ports.raise(far & 0xff);
    return Status.Ok;
  }

  raise(port: u32): void {
    const bit = u32(1) << port;
    this.waiters.lock.acquire();
    atomicOr(locationOf(this.pending), bit);
    this.waiters.wakeAll();
    const handler = this.handler;
    if (handler !== null && (this.handlerMask & bit) !== 0) interruptThread(handler);
    this.waiters.lock.release();
  }

  /** Raises every port that leads to a domain, so that nobody sleeps on through its end. */
  raiseAllTo(peerId: u32): void {
    for (let port: u32 = 0; port < EVENT_PORTS; port++) {
      if (this.peers[port] >> 8 === peerId + 1) this.raise(port);
    }
  }

  wait(thread: Thread, mask: u32, deadline: u64): i32 {
    this.waiters.lock.acquire();
    const taken = this.take(mask);
    if (onHypercallCommit.used && taken !== 0) onHypercallCommit(i32(taken));
    const result = taken !== 0 ? i32(taken) : this.waiters.wait(thread, deadline);
    this.waiters.lock.release();
    return result;
  }

  setHandler(thread: Thread, entry: u32, mask: u32): Status {
    this.waiters.lock.acquire();
    const isFree = this.handler === null || this.handler === thread;
    if (isFree) {
      this.handlerEntry = entry;
      this.handlerMask = mask;
      this.handler = thread;
    }
    this.waiters.lock.release();
    return isFree ? Status.Ok : Status.Busy;
  }

  dropHandler(thread: Thread): void {
    if (this.handler !== thread) return;
    this.waiters.lock.acquire();
    this.isInUpcall = false;
    this.handler = null;
    this.waiters.lock.release();
  }

  /** On the way to user mode. The upcall runs on the thread's own stack; a blocked hypercall restarts after it. */
  deliverUpcall(thread: Thread): void {
    if (this.handler !== thread || this.isInUpcall || thread.invocation !== null) return;
    const taken = this.take(this.handlerMask);
    if (taken === 0) return;
    this.interrupted.copyFrom(thread.frame);
    this.isInUpcall = true;
    const registers = thread.frame.registers;
    registers[Reg.Pc] = this.handlerEntry;
    registers[Reg.Sp] &= ~(STACK_ALIGNMENT - 1);
    registers[Reg.A0] = taken;
  }

  endUpcall(thread: Thread): i32 {
    if (this.handler !== thread || !this.isInUpcall || thread.invocation !== null) return Status.Invalid;
    thread.frame.copyFrom(this.interrupted);
    this.isInUpcall = false;
    onHypercallCommit(Resume.Elsewhere);
    return Resume.Elsewhere;
  }

  private take(mask: u32): u32 {
    return atomicAnd(locationOf(this.pending), ~mask) & mask;
  }
}
