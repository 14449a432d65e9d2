// Answers other sandboxes: bids for their VCPUs, and takes their domains in.

import { AT_ONCE, Status } from '@faultline/platform/guest/lib';
import { Call } from '../../abi/index';
import { Capsule } from '../../abi/structures';
import type { Channel } from '../../lib/channel';
import {
  callWith,
  COPIES_DIRECTLY,
  Message,
  MESSAGE_MASK,
  PAGE_WORDS,
  pageWindow,
  partWords,
  peerCount,
  peers,
  peerTimeout,
} from './protocol';

const inbound = new Capsule();

/** What the last `Answer` said. */
export function lastAnswer(): i32 {
  return i32(load32(addressOf(inbound)));
}

/** Deals with the peer's message, if it has one. Gives the kind of an answer, which is for the caller, or else 0. */
export function servePeer(index: u32, isBusy: boolean): u32 {
  const peer = peers[index];
  if (!peer.hasMessage || peer.receive(addressOf(inbound), sizeOf<Capsule>() / 4, AT_ONCE) < 0) return 0;
  const kind = peer.kind;
  const message = kind & MESSAGE_MASK;
  if (message === Message.BidRequest) answer(peer, kind, callWith(Call.Bid, inbound));
  if (message === Message.Transfer) answer(peer, kind, isBusy ? Status.Busy : takeIn(index, kind));
  return message === Message.Answer ? kind : 0;
}

export function serveAll(): void {
  for (let index: u32 = 0; index < peerCount(); index++) servePeer(index, false);
}

/** An offer is the sandbox's load plus 1, so that 0 is none. */
export function postOffers(): void {
  const offer = u32(callWith(Call.Load, inbound)) + 1;
  for (let index: u32 = 0; index < peerCount(); index++) peers[index].post(offer);
}

function answer(peer: Channel, question: u32, value: i32): void {
  const word = onStack(array<i32>(1));
  word[0] = value;
  peer.send((question & ~MESSAGE_MASK) | Message.Answer, addressOf(word), 1, peerTimeout());
}

function takeIn(index: u32, question: u32): i32 {
  const berth = callWith(Call.Prepare, inbound);
  if (berth < 0) return berth;
  // Before the source can choose a place for its next VCPU.
  postOffers();
  answer(peers[index], question, Status.Ok);
  let isWhole = true;
  for (let page: u32 = 0; isWhole && page < inbound.pageCount; page++) {
    if (COPIES_DIRECTLY) isWhole = callWith(Call.ImportPage, inbound, u32(berth), page, index) === Status.Ok;
    else
      isWhole =
        callWith(Call.MapPage, inbound, u32(berth), page, pageWindow()) === Status.Ok && receivePage(peers[index]);
  }
  callWith(Call.Arrive, inbound, u32(berth), u32(isWhole));
  return isWhole ? Status.Ok : Status.Invalid;
}

function receivePage(peer: Channel): boolean {
  for (let done: u32 = 0; done < PAGE_WORDS; done += partWords(done)) {
    const words = peer.receive(pageWindow() + done * 4, partWords(done), peerTimeout());
    if (words !== i32(partWords(done)) || peer.kind !== Message.Contents) return false;
  }
  return true;
}
