// A channel is a page that two sandboxes share, with a mailbox for each direction. The other side may write anything
// to it at any time. So nothing in it is an index or a pointer, and a message is checked as it is copied out.

import {
  awaitEvents,
  FOREVER,
  highWord,
  now,
  PAGE_BYTES,
  recordMeasurement,
  Status,
} from '@faultline/platform/guest/lib';
import { FIRST_HYPERCALL, QUEST_V } from '../abi/identity';
import { Call, Figure } from '../abi/index';
import { callKernel } from './call';

export const MAX_MESSAGE_WORDS = 504;
/** The port of a channel that is polled. */
export const POLLED = -1;
const FULL = 1;
const CHECKSUM_FACTOR = 0x0100_0193;

class Mailbox {
  /** @atomic */
  status: u32 = 0;
  /**
   * The side that sends here is waiting for a signal.
   * @atomic
   */
  isWaiting: u32 = 0;
  /** @raw */
  notice: u32 = 0;
  /** @raw */
  kind: u32 = 0;
  /** @raw */
  words: u32 = 0;
  /** @raw */
  checksum: u32 = 0;
  readonly payload = array<u32>(MAX_MESSAGE_WORDS);
}

function copyAndSum(target: u32, source: u32, words: u32, kind: u32): u32 {
  let sum: u32 = (kind + 1) * CHECKSUM_FACTOR + words;
  for (const end = source + words * 4; source !== end; source += 4, target += 4) {
    const word = load32(source);
    store32(target, word);
    sum = sum * CHECKSUM_FACTOR + word;
  }
  return sum;
}

/** One side of a channel, for one thread. Buffers are word-aligned. */
export class Channel {
  private index: u32 = 0;
  private port: i32 = POLLED;
  private page: u32 = 0;
  private ownSide: u32 = 0;
  private farHarts: u32 = 0;
  private lastKind: u32 = 0;

  /** 0 or 1: the domain's place in the channel's `between`. */
  get side(): u32 {
    return this.ownSide;
  }

  /** The harts of the other side's sandbox, as a VCPU's mask. */
  get peerHarts(): u32 {
    return this.farHarts;
  }

  /** Of the message that was last received. */
  get kind(): u32 {
    return this.lastKind;
  }

  get hasMessage(): boolean {
    return atomicOr(locationOf(this.incoming.status), 0) === FULL;
  }

  get hasRoom(): boolean {
    return atomicOr(locationOf(this.outgoing.status), 0) !== FULL;
  }

  /** The word that the other side has posted. */
  get notice(): u32 {
    return this.incoming.notice;
  }

  /** Maps the domain's channel `index` at a free page of its slot. With a port, waiting blocks instead of polling. */
  open(index: u32, address: u32, port: i32 = POLLED): Status {
    const answer = environmentCallWide(FIRST_HYPERCALL + Call.ChannelMap, 0, index, address);
    if (i32(answer) < 0) return i32(answer) as Status;
    this.index = index;
    this.port = port;
    this.page = address;
    this.ownSide = u32(answer);
    this.farHarts = highWord(answer);
    return Status.Ok;
  }

  /** Leaves one word for the other side to read at any time. */
  post(notice: u32): void {
    this.outgoing.notice = notice;
  }

  send(kind: u32, address: u32, words: u32, deadline: u64 = FOREVER): Status {
    if (words > MAX_MESSAGE_WORDS) return Status.Invalid;
    if (!this.waitUntilReady(true, deadline)) return Status.TimedOut;
    const mailbox = this.outgoing;
    mailbox.kind = kind;
    mailbox.words = words;
    mailbox.checksum = copyAndSum(addressOf(mailbox.payload), address, words, kind);
    atomicSwap(locationOf(mailbox.status), FULL);
    this.signalIfAwaited();
    return Status.Ok;
  }

  /** Gives the message's words. One that is too long or fails its check is dropped, and gives `Invalid`. */
  receive(address: u32, capacity: u32, deadline: u64 = FOREVER): i32 {
    if (!this.waitUntilReady(false, deadline)) return Status.TimedOut;
    const mailbox = this.incoming;
    const words = load32(locationOf(mailbox.words));
    this.lastKind = mailbox.kind;
    const fits = words <= capacity && words <= MAX_MESSAGE_WORDS;
    const isIntact = fits && copyAndSum(address, addressOf(mailbox.payload), words, this.lastKind) === mailbox.checksum;
    atomicSwap(locationOf(mailbox.status), 0);
    this.signalIfAwaited();
    if (!isIntact) recordMeasurement(QUEST_V, Figure.CorruptMessage, this.index);
    return isIntact ? i32(words) : Status.Invalid;
  }

  /** Has the port raised once, when the other side next sends or receives. Look again before waiting for it. */
  listen(): void {
    callKernel(Call.ChannelListen, this.index, u32(this.port));
    atomicSwap(locationOf(this.outgoing.isWaiting), 1);
  }

  private get outgoing(): Mailbox {
    return fromAddress<Mailbox>(this.page + this.ownSide * (PAGE_BYTES / 2));
  }

  private get incoming(): Mailbox {
    return fromAddress<Mailbox>(this.page + (1 - this.ownSide) * (PAGE_BYTES / 2));
  }

  private isReady(toSend: boolean): boolean {
    return toSend ? this.hasRoom : this.hasMessage;
  }

  private waitUntilReady(toSend: boolean, deadline: u64): boolean {
    while (!this.isReady(toSend)) {
      if (deadline !== FOREVER && now() >= deadline) return false;
      if (this.port === POLLED) continue;
      this.listen();
      if (!this.isReady(toSend)) awaitEvents(u32(1) << this.port, deadline);
    }
    return true;
  }

  private signalIfAwaited(): void {
    if (atomicSwap(locationOf(this.incoming.isWaiting), 0) !== 0) callKernel(Call.ChannelSignal, this.index);
  }
}
