// The Stoer–Wagner minimum cut of one protection domain's part of the graph.

import { MAX_COMPONENTS } from '../protocol';
import { has, lowest, only, withoutLowest } from '../sets';
import { graph } from './graph';

const NO_CUT = 0xffff_ffff;

/** Vertices are numbered from 0 among the members, and stand for more of them as they are contracted. */
const contents = array<u32>(MAX_COMPONENTS);
const leaderOf = array<u8>(MAX_COMPONENTS);
const vertexOf = array<u8>(MAX_COMPONENTS);
const weights = array<u32>(MAX_COMPONENTS * MAX_COMPONENTS);
const order = array<u8>(MAX_COMPONENTS);
const attachment = array<u32>(MAX_COMPONENTS);

export class Cut {
  weight: u32 = NO_CUT;
  /** The members on one side. */
  side: u32 = 0;

  /** Finds the minimum cut if it weighs at most `limit`. Otherwise `weight` is above that. */
  find(members: u32, limit: u32): void {
    this.weight = NO_CUT;
    joinHeavyEdges(members, limit);
    const size = collect(members);
    for (let count = size; count > 1 && this.weight !== 0; count--) {
      sortByAdjacency(count, size);
      const last: u32 = order[count - 1];
      if (attachment[last] < this.weight) {
        this.weight = attachment[last];
        this.side = contents[last];
      }
      contract(order[count - 2], last, count, size);
    }
  }
}

function leader(component: u32): u32 {
  while (leaderOf[component] !== component) component = leaderOf[component];
  return component;
}

/** No cut within the limit crosses a heavier edge, so its ends are one vertex from the start. Few are left then. */
function joinHeavyEdges(members: u32, limit: u32): void {
  for (let rest = members; rest !== 0; rest = withoutLowest(rest)) leaderOf[lowest(rest)] = lowest(rest);
  for (let index: u32 = 0; index < graph.edgeCount; index++) {
    const edge = graph.edges[index];
    if (edge.weight <= limit || !has(members, edge.client) || !has(members, edge.server)) continue;
    const one = leader(edge.client);
    const other = leader(edge.server);
    leaderOf[one > other ? one : other] = one > other ? other : one;
  }
}

/** A leader is the lowest of its components, and so has its vertex before the others need it. */
function collect(members: u32): u32 {
  let size: u32 = 0;
  for (let rest = members; rest !== 0; rest = withoutLowest(rest)) {
    const component = lowest(rest);
    if (leaderOf[component] === component) {
      vertexOf[component] = size;
      contents[size] = 0;
      order[size] = size;
      size++;
    }
    vertexOf[component] = vertexOf[leaderOf[component]];
    contents[vertexOf[component]] |= only(component);
  }
  if (size === 1) return size;
  for (let at: u32 = 0; at < size * size; at++) weights[at] = 0;
  for (let index: u32 = 0; index < graph.edgeCount; index++) {
    const edge = graph.edges[index];
    if (!has(members, edge.client) || !has(members, edge.server)) continue;
    const one: u32 = vertexOf[edge.client];
    const other: u32 = vertexOf[edge.server];
    weights[one * size + other] += edge.weight;
    weights[other * size + one] += edge.weight;
  }
  return size;
}

/** Orders the vertices so that each is the one most tightly attached to those before it. */
function sortByAdjacency(count: u32, size: u32): void {
  for (let at: u32 = 0; at < count; at++) attachment[order[at]] = 0;
  for (let placed: u32 = 1; placed < count; placed++) {
    const row = order[placed - 1] * size;
    let best = placed;
    let most: u32 = 0;
    for (let at = placed; at < count; at++) {
      const vertex: u32 = order[at];
      const total = attachment[vertex] + weights[row + vertex];
      attachment[vertex] = total;
      if (total > most) {
        most = total;
        best = at;
      }
    }
    const chosen = order[best];
    order[best] = order[placed];
    order[placed] = chosen;
  }
}

function contract(kept: u32, dropped: u32, count: u32, size: u32): void {
  contents[kept] |= contents[dropped];
  for (let at: u32 = 0; at < count - 2; at++) {
    const other: u32 = order[at];
    const total = weights[kept * size + other] + weights[dropped * size + other];
    weights[kept * size + other] = total;
    weights[other * size + kept] = total;
  }
}
