// Sends domains away. One stays here, held, until the destination says that it has arrived.

import { after, now, Status } from '@faultline/platform/guest/lib';
import { Call } from '../../abi/index';
import { Capsule } from '../../abi/structures';
import type { Channel } from '../../lib/channel';
import { serveAll } from './destination';
import { chooseDestination } from './placement';
import {
  awaitNews,
  callWith,
  COPIES_DIRECTLY,
  Message,
  PAGE_WORDS,
  pageWindow,
  partWords,
  PERIOD_MICROSECONDS,
  peers,
  peerTimeout,
} from './protocol';
import { ask, awaitAnswer } from './questions';

const MAX_ATTEMPTS = 4;

const outbound = new Capsule();

/** Whether there was a domain to try. */
export function sendNext(balances: boolean): boolean {
  const domain = callWith(Call.NextDeparture, outbound, u32(balances));
  if (domain < 0) return false;
  callWith(Call.Depart, outbound, u32(domain), u32(migrate(u32(domain))));
  return true;
}

function migrate(domain: u32): boolean {
  let refusers: u32 = 0;
  for (let attempt: u32 = 0; attempt < MAX_ATTEMPTS; attempt++) {
    const destination = chooseDestination(outbound, refusers);
    if (destination < 0 || callWith(Call.Freeze, outbound, domain) !== Status.Ok) return false;
    const status = transfer(domain, u32(destination));
    if (status === Status.Ok) return true;
    if (status === Status.Busy) giveWay(peers[destination]);
    else refusers |= u32(1) << destination;
  }
  return false;
}

/** The peer is sending a domain itself, perhaps to here. The two sides wait for different times. */
function giveWay(peer: Channel): void {
  const end = after((1 + 2 * peer.side) * PERIOD_MICROSECONDS);
  for (serveAll(); now() < end; serveAll()) awaitNews(end, false);
}

function transfer(domain: u32, index: u32): i32 {
  for (let page: u32 = 0; COPIES_DIRECTLY && page < outbound.pageCount; page++) {
    if (callWith(Call.ExportPage, outbound, domain, page, index) !== Status.Ok) return Status.Invalid;
  }
  const status = ask(index, Message.Transfer, addressOf(outbound), sizeOf<Capsule>() / 4);
  if (status !== Status.Ok) return status;
  for (let page: u32 = 0; !COPIES_DIRECTLY && page < outbound.pageCount; page++) {
    if (callWith(Call.MapPage, outbound, domain, page, pageWindow()) !== Status.Ok || !sendPage(peers[index]))
      return Status.Invalid;
  }
  return awaitAnswer(index, peerTimeout(COPIES_DIRECTLY ? outbound.pageCount : 0));
}

/** Like a pipe: each side blocks while the other has the mailbox. */
function sendPage(peer: Channel): boolean {
  for (let done: u32 = 0; done < PAGE_WORDS; done += partWords(done)) {
    if (peer.send(Message.Contents, pageWindow() + done * 4, partWords(done), peerTimeout()) !== Status.Ok)
      return false;
  }
  return true;
}
