// Calls that run on other harts. Nobody spins for one: whoever needs the result blocks, and `complete` wakes it.

import { Attention, type Hart, harts, thisHart } from '../hart';
import { HartSet } from '../hart-set';
import { Link, List } from '../list';
import { SpinLock } from '../spinlock';

export abstract class CrossCall {
  readonly link: Link<CrossCall> = new Link<CrossCall>(this);
  /** Set by the caller: the harts that must all run it, or of which one must. */
  readonly targets = new HartSet();
  // Guarded by the lock of `crossCalls`.
  readonly pending = new HartSet();
  private anycast = false;

  /** On each target, with no lock held. */
  abstract run(hart: Hart): void;
  /** Once, on the last hart to finish, with no lock held. It may send or free the call. */
  abstract complete(): void;

  /** Whether any of the targets will do, so that the call can move from one to another. */
  get isMigratable(): boolean {
    return this.anycast;
  }

  /** Asks the online targets, or for an anycast only the first, with this hart preferred. Whether there was one. */
  address(anycast: boolean): boolean {
    this.anycast = anycast;
    if (anycast && this.ask(thisHart())) return true;
    for (const hart of harts) {
      if (this.ask(hart) && anycast) break;
    }
    return !this.pending.isEmpty;
  }

  private ask(hart: Hart): boolean {
    if (!this.targets.has(hart.index) || !hart.isOnline) return false;
    this.pending.add(hart.index);
    hart.request(Attention.Calls);
    return true;
  }
}

export class CrossCalls {
  readonly lock = new SpinLock();
  // Guarded by `lock`.
  private readonly inFlight = new List<CrossCall>();

  /** To every target. `false` if none is online; then the call is not completed. */
  sendToAll(call: CrossCall): boolean {
    return this.send(call, false);
  }

  /** To any one of the targets. */
  sendToAny(call: CrossCall): boolean {
    return this.send(call, true);
  }

  serve(hart: Hart): void {
    for (let call = this.pendingOn(hart); call !== null; call = this.pendingOn(hart)) {
      call.run(hart);
      this.discharge(call, hart, false);
    }
  }

  /** The oldest call that waits for a hart. */
  pendingOn(hart: Hart, migratableOnly = false): CrossCall | null {
    this.lock.acquire();
    let link = this.inFlight.head;
    while (link !== null && (!link.item.pending.has(hart.index) || (migratableOnly && !link.item.isMigratable))) {
      link = link.next;
    }
    this.lock.release();
    return link === null ? null : link.item;
  }

  /** The call no longer waits for the hart. With `resend`, a migratable one goes to another of its targets. */
  discharge(call: CrossCall, hart: Hart, resend: boolean): void {
    this.lock.acquire();
    call.pending.remove(hart.index);
    if (resend && call.isMigratable) call.address(true);
    const isDone = call.pending.isEmpty;
    if (isDone) this.inFlight.remove(call.link);
    this.lock.release();
    if (isDone) call.complete();
  }

  private send(call: CrossCall, anycast: boolean): boolean {
    this.lock.acquire();
    const isSent = call.address(anycast);
    if (isSent) this.inFlight.append(call.link);
    this.lock.release();
    return isSent;
  }
}

export const crossCalls = new CrossCalls();
