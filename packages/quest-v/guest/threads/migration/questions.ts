import { now, Status } from '@faultline/platform/guest/lib';
import { lastAnswer, servePeer } from './destination';
import { awaitNews, Message, peerCount, peers, peerTimeout, TICKET_SHIFT } from './protocol';

let ticket: u32 = 0;

/** Gives the peer's answer, or `TimedOut`. */
export function ask(index: u32, message: Message, address: u32, words: u32): i32 {
  ticket++;
  const status = peers[index].send((ticket << TICKET_SHIFT) | message, address, words, peerTimeout());
  return status === Status.Ok ? awaitAnswer(index, peerTimeout()) : status;
}

/** Other sandboxes' questions are answered meanwhile, or two that ask at once would wait for each other. */
export function awaitAnswer(from: u32, deadline: u64): i32 {
  while (now() < deadline) {
    for (let index: u32 = 0; index < peerCount(); index++) {
      if (servePeer(index, true) === ((ticket << TICKET_SHIFT) | Message.Answer) && index === from) return lastAnswer();
    }
    awaitNews(deadline, false);
  }
  return Status.TimedOut;
}
