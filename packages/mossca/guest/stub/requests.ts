// The client's side of the servers' protocol. Each request gets one reply in bounded time, and a node has one request
// at a time on its way to each server. Where the reply is `Pending`, a completion follows on a connection of its own.

import { sleepUntil } from '@faultline/platform/guest/lib';
import {
  DomainWord,
  FIRST_REQUEST,
  MAX_SERVERS_OF_CLIENT,
  Operation,
  PacketWord,
  Register,
  ReturnCode,
  ServerWord,
} from '../abi/index';
import { clock } from '../common/clock';
import { INTERFACE, placeOf, row, rows, windowOf } from '../common/domain';
import type { Waiter } from '../common/objects';
import { processOf } from '../common/packet';
import { copyPacket, type Window } from '../common/window';
import { awaitChange, LongLock, stubLock, waiters } from './caller';

const OPERATION_MASK = 0xff;

let lastSequence: u32 = 0;

/** From the time, so that a restarted client never repeats one. */
function nextSequence(): u32 {
  stubLock.acquire();
  const time = clock();
  const sequence = time > lastSequence ? time : lastSequence + 1;
  lastSequence = sequence;
  stubLock.release();
  return sequence;
}

function events(): u32 {
  return load32(INTERFACE + Register.Events);
}

/** Gives the answer in a window to the request that it is for, if that is still open. */
function accept(window: Window, waiter: Waiter): void {
  const result = window.words[PacketWord.Argument] as ReturnCode;
  const isOpen = waiter.result === ReturnCode.Pending && window.words[PacketWord.Sequence] === waiter.packet.sequence;
  if (!isOpen || result === ReturnCode.Pending) return;
  copyPacket(waiter.packet.words, window.words);
  waiter.result = result;
}

export class ServerLink {
  /** Held from a request until its reply. */
  readonly turn = new LongLock();
  private isKnown = false;

  constructor(private readonly index: u32) {}

  get words(): Pointer<u32> {
    return row(DomainWord.Servers, this.index, ServerWord.Words);
  }

  /** Carries out the waiter's request, whose packet becomes the answer. `timeout` is a tick, or 0. */
  call(waiter: Waiter, timeout: u32): ReturnCode {
    waiter.packet.words[PacketWord.Sequence] = nextSequence();
    waiter.result = ReturnCode.Pending;
    let place = this.exchange(waiter);
    while (waiter.result === ReturnCode.Pending) {
      const seen = events();
      this.takeCompletions();
      if (waiter.result !== ReturnCode.Pending) break;
      // A completion may have been lost with the server, and its replica gives it again.
      if (this.place !== place) place = this.exchange(waiter);
      else if (!awaitChange(timeout, seen, true)) this.cancel(waiter);
    }
    return waiter.result;
  }

  /** The answer is `TimedOut`, unless the request has been completed meanwhile. */
  cancel(waiter: Waiter): void {
    const words = waiter.packet.words;
    words[PacketWord.Header] = (words[PacketWord.Header] & ~OPERATION_MASK) | Operation.Cancel;
    this.exchange(waiter);
  }

  private get place(): u32 {
    return placeOf(this.words[ServerWord.Member]);
  }

  /** Sends until there is a reply. Gives the place of the server that it last asked. */
  private exchange(waiter: Waiter): u32 {
    this.turn.acquire();
    let place = this.place;
    while (waiter.result === ReturnCode.Pending) {
      place = this.place;
      this.send(waiter);
      if (this.awaitReply(waiter, place)) break;
    }
    this.isKnown = true;
    this.turn.release();
    return place;
  }

  private send(waiter: Waiter): void {
    const window = windowOf(this.words[ServerWord.Requests]);
    const credit = window.credit;
    if (credit > clock()) sleepUntil(u64(credit));
    copyPacket(window.words, waiter.packet.words);
    if (!this.isKnown) window.words[PacketWord.Header] |= FIRST_REQUEST;
    window.send();
  }

  private awaitReply(waiter: Waiter, place: u32): boolean {
    const replies = windowOf(this.words[ServerWord.Replies]);
    const sequence = waiter.packet.sequence;
    const retry = clock() + this.words[ServerWord.Retry];
    for (;;) {
      const seen = events();
      while (replies.take() !== 0) {
        if (replies.words[PacketWord.Sequence] !== sequence) continue;
        stubLock.acquire();
        accept(replies, waiter);
        stubLock.release();
        return true;
      }
      if (this.place !== place || !awaitChange(retry, seen, true)) return false;
    }
  }

  /** For all processes, each of which wakes for the same event and looks at its own result. */
  private takeCompletions(): void {
    const window = windowOf(this.words[ServerWord.Completions]);
    stubLock.acquire();
    while (window.take() !== 0) accept(window, waiters[processOf(window.words[PacketWord.Header])]);
    stubLock.release();
  }
}

export const links = objects(MAX_SERVERS_OF_CLIENT, (index) => new ServerLink(index));
/** For each process, the server that has its open request. */
const openAt = array<ServerLink | null>(waiters.length);

export function callServer(link: ServerLink, waiter: Waiter, timeout: u32): ReturnCode {
  openAt[waiter.owner] = link;
  const result = link.call(waiter, timeout);
  openAt[waiter.owner] = null;
  return result;
}

/** The scenario gives an object at the OS server only to a client of it, which has it first. */
export function osLink(): ServerLink {
  return links[0];
}

/** For a process that has been stopped, whose continuation would take a message that nobody reads. */
export function abandonRequest(waiter: Waiter): void {
  const link = openAt[waiter.owner];
  openAt[waiter.owner] = null;
  link?.cancel(waiter);
}

/** Keeps every other process out of the stub, so that one can be stopped or suspended with no lock in its hands. */
export function quiesce(): void {
  for (let index: u32 = 0; index < rows(DomainWord.Servers); index++) links[index].turn.acquire();
  stubLock.acquire();
}

export function unquiesce(): void {
  stubLock.release();
  for (let index: u32 = 0; index < rows(DomainWord.Servers); index++) links[index].turn.release();
}
