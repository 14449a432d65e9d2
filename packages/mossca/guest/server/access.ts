// Access constraints: whose request a slot is for. Only what had arrived when the slot began counts, so the choice does
// not depend on when the server gets round to making it.

import { AccessKind, ClientWord, DomainWord, MAX_CLIENTS, NONE, OWN_SLOT, SHARED_SLOT } from '../abi/index';
import { row, rows, windowOf } from '../common/domain';

export function clientAt(index: u32): Pointer<u32> {
  return row(DomainWord.Clients, index, ClientWord.Words);
}

function isAsking(client: u32, time: u32): boolean {
  const arrived = windowOf(clientAt(client)[ClientWord.Requests]).arrived;
  return arrived !== 0 && arrived <= time;
}

export class AccessControl {
  private readonly allowedFrom = array<u32>(MAX_CLIENTS);
  private firstRated: u32 = 0;
  private ratedCount: u32 = 0;
  private turn: u32 = 0;

  configure(): void {
    for (let index: u32 = 0; index < rows(DomainWord.Clients); index++) {
      const kind = clientAt(index)[ClientWord.Access];
      if (kind === AccessKind.Priority) this.firstRated++;
      else if (kind === AccessKind.Rate) this.ratedCount++;
    }
  }

  /** A client's index, or `NONE`. */
  choose(slot: u32, start: u32): u32 {
    const owner = row(DomainWord.Slots, slot % rows(DomainWord.Slots), 1)[0];
    if (owner === OWN_SLOT) return NONE;
    if (owner !== SHARED_SLOT) return isAsking(owner, start) ? owner : NONE;
    for (let client: u32 = 0; client < this.firstRated; client++) {
      if (isAsking(client, start)) return client;
    }
    return this.chooseRated(start);
  }

  /** In turn, among those whose rate allows it. */
  private chooseRated(start: u32): u32 {
    for (let step: u32 = 1; step <= this.ratedCount; step++) {
      const turn = (this.turn + step) % this.ratedCount;
      const client = this.firstRated + turn;
      if (start < this.allowedFrom[client] || !isAsking(client, start)) continue;
      this.allowedFrom[client] = start + clientAt(client)[ClientWord.RateTicks];
      this.turn = turn;
      return client;
    }
    return NONE;
  }
}
