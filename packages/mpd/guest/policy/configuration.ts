// A configuration as the policy plans it. Nothing reaches the kernel until `apply`.

import { MAX_COMPONENTS, Survey } from '../protocol';
import { countOf, has, lowest, only, withoutLowest } from '../sets';
import { graph } from './graph';
import { changes, noteMembers, survey } from './kernel-calls';
import { Cut } from './min-cut';

export class Configuration {
  /** For each component, those in its protection domain. */
  private readonly members = array<u32>(MAX_COMPONENTS);
  /** The lowest members of the protection domains that have more than one. */
  private leaders: u32 = 0;
  /** The invocations of the last window that would cross a boundary. */
  private crossing: u32 = 0;

  get cost(): u32 {
    return this.crossing;
  }

  /** The sum over components of how many can reach them (section 5.4.4), less the 1 that each has anyway. */
  get exposure(): u32 {
    let sum: u32 = 0;
    for (let rest = this.leaders; rest !== 0; rest = withoutLowest(rest)) {
      const size = countOf(this.members[lowest(rest)]);
      sum += size * (size - 1);
    }
    return sum;
  }

  read(): void {
    this.leaders = 0;
    for (let index: u32 = 0; index < survey[Survey.Components]; index++) {
      const set = survey[Survey.Members + index];
      this.members[index] = set;
      if (set !== only(index)) this.leaders |= set & -set;
    }
    let crossing: u32 = 0;
    for (let index: u32 = 0; index < graph.edgeCount; index++) {
      const edge = graph.edges[index];
      if (!has(this.members[edge.client], edge.server)) crossing += edge.weight;
    }
    this.crossing = crossing;
  }

  copyFrom(other: Configuration): void {
    for (let index: u32 = 0; index < survey[Survey.Components]; index++) this.members[index] = other.members[index];
    this.leaders = other.leaders;
    this.crossing = other.crossing;
  }

  /** Joins the protection domains of two components, unless a security boundary or a quarantine forbids it. */
  join(one: u32, other: u32): boolean {
    const union = this.members[one] | this.members[other];
    if (union === this.members[one] || !mayShare(union)) return false;
    this.crossing -= this.weightBetween(this.members[one], this.members[other]);
    this.assign(union);
    return true;
  }

  /** Removes the boundary with the most invocations across it. Whether there was one that may go. */
  mergeCostliest(): boolean {
    let best: u32 = 0;
    let most: u32 = 0;
    for (let index: u32 = 0; index < graph.edgeCount; index++) {
      const one = this.members[graph.edges[index].client];
      const other = this.members[graph.edges[index].server];
      if (one === other) continue;
      // Between two lone components there is only this edge.
      const isOnlyEdge = withoutLowest(one) === 0 && withoutLowest(other) === 0;
      const weight = isOnlyEdge ? graph.edges[index].weight : this.weightBetween(one, other);
      if (weight <= most || !mayShare(one | other)) continue;
      most = weight;
      best = index;
    }
    return most !== 0 && this.join(graph.edges[best].client, graph.edges[best].server);
  }

  /** Raises the boundary with the fewest invocations across it, if the cost stays within the threshold. */
  splitCheapest(threshold: u32): boolean {
    const cut = onStack(new Cut());
    let limit: u32 = threshold > this.crossing ? threshold - this.crossing : 0;
    let side: u32 = 0;
    for (let rest = this.leaders; rest !== 0; rest = withoutLowest(rest)) {
      cut.find(this.members[lowest(rest)], limit);
      if (cut.weight > limit) continue;
      limit = cut.weight;
      side = cut.side;
    }
    if (side === 0) return false;
    this.crossing += limit;
    this.assign(this.members[lowest(side)] & ~side);
    this.assign(side);
    return true;
  }

  /** The cuts that cost nothing and need no search: components that were neither called nor calling. Whether any. */
  splitIdle(): boolean {
    let hasSplit = false;
    for (let leaders = this.leaders; leaders !== 0; leaders = withoutLowest(leaders)) {
      const set = this.members[lowest(leaders)];
      if ((set & ~graph.active) === 0) continue;
      hasSplit = true;
      for (let rest = set & ~graph.active; rest !== 0; rest = withoutLowest(rest)) this.assign(rest & -rest);
      if ((set & graph.active) !== 0) this.assign(set & graph.active);
    }
    return hasSplit;
  }

  /** Gets from the surveyed configuration to this one with `split` and `merge`. */
  apply(): void {
    for (let index: u32 = 0; index < survey[Survey.Components]; index++) {
      const present = survey[Survey.Members + index];
      if (withoutLowest(present) === 0 || lowest(present) !== index) continue;
      const leaving = present & ~this.largestPartOf(present);
      for (let rest = leaving; rest !== 0; rest = withoutLowest(rest)) {
        changes.split(lowest(rest));
        noteMembers(rest & -rest);
      }
      noteMembers(present & ~leaving);
    }
    for (let leaders = this.leaders; leaders !== 0; leaders = withoutLowest(leaders)) {
      const leader = lowest(leaders);
      for (let rest = this.members[leader] & ~survey[Survey.Members + leader]; rest !== 0;) {
        changes.merge(leader, lowest(rest));
        rest &= ~survey[Survey.Members + lowest(rest)];
      }
    }
  }

  private largestPartOf(set: u32): u32 {
    let largest: u32 = 0;
    for (let rest = set; rest !== 0; rest &= ~this.members[lowest(rest)]) {
      const part = set & this.members[lowest(rest)];
      if (countOf(part) > countOf(largest)) largest = part;
    }
    return largest;
  }

  private assign(set: u32): void {
    for (let rest = set; rest !== 0; rest = withoutLowest(rest)) this.members[lowest(rest)] = set;
    this.leaders = (this.leaders & ~set) | (withoutLowest(set) === 0 ? 0 : set & -set);
  }

  private weightBetween(one: u32, other: u32): u32 {
    let sum: u32 = 0;
    for (let index: u32 = 0; index < graph.edgeCount; index++) {
      const edge = graph.edges[index];
      const ends = only(edge.client) | only(edge.server);
      if ((ends & one) !== 0 && (ends & other) !== 0) sum += edge.weight;
    }
    return sum;
  }
}

function mayShare(set: u32): boolean {
  if ((set & ~survey[Survey.Mergeable]) !== 0) return false;
  for (let rest = set; rest !== 0; rest = withoutLowest(rest)) {
    if ((survey[Survey.Apart + lowest(rest)] & set) !== 0) return false;
  }
  return true;
}
