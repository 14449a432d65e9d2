// Where a VCPU goes: to the least loaded sandbox that its mask allows. A bid is asked for, and says that the VCPU fits.
// An offer is posted beforehand, so it costs no message, but the sandbox may still refuse.

import type { Capsule } from '../../abi/structures';
import { Message, peerCount, peers } from './protocol';
import { ask } from './questions';

const TAKES_OFFERS = option<boolean>('quest-v.takesOffers');

function loadOf(index: u32, capsule: Capsule): i32 {
  if (TAKES_OFFERS) return i32(peers[index].notice - 1);
  return ask(index, Message.BidRequest, addressOf(capsule), offsetOf<Capsule>('loadLimit') / 4);
}

/** The peer, or -1. `excluded` has a bit for each that has already refused. */
export function chooseDestination(capsule: Capsule, excluded: u32): i32 {
  const mask = capsule.vcpu.mask;
  let best: i32 = -1;
  let limit = capsule.loadLimit;
  for (let index: u32 = 0; index < peerCount(); index++) {
    if (((excluded >> index) & 1) !== 0 || (mask !== 0 && (mask & peers[index].peerHarts) === 0)) continue;
    const load = loadOf(index, capsule);
    if (load < 0 || u32(load) >= limit) continue;
    best = index;
    limit = u32(load);
  }
  return best;
}
