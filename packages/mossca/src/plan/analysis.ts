// Worst-case latencies, from the plan alone. A latency runs from the cycle at which the sender's interface accepts a
// packet to the one at which the answer, or the message, is in the receiver's interface. Each bound is the worst over
// all the nodes that either end may move to.

import { InputError } from '@faultline/platform/support';
import { AccessKind, CONVERSION_MICROSECONDS, SHARED_SLOT } from '../../guest/abi/index.js';
import { MAX_BURST, type QueuingSettings } from '../settings.js';
import type { Connection, Link, SamplingLink } from './connections.js';
import { hasBroadcasts, queuingChannels } from './objects.js';
import { INTERFACE_CYCLES, type Plan } from './plan.js';

/** A busy period of more shared slots than this is taken to be endless. */
const MAX_BUSY_SLOTS = 10_000;

/** A share of a bound, with what it is spent on. */
export interface Term {
  readonly cause: string;
  readonly cycles: number;
}

export interface Flow {
  readonly name: string;
  readonly kind: 'sampling' | 'queuing' | 'request' | 'input';
  readonly boundCycles: number;
  readonly terms: readonly Term[];
  readonly deadlineCycles?: number;
  /** The connection on which it ends. */
  readonly connection: number;
  /** For a queuing channel, its number at the OS server. */
  readonly object?: number;
}

/** The longest time until the nth of these slots begins, in slots. */
function slotsUntil(slots: readonly number[], period: number, nth: number): number {
  const spans = slots.map((slot, index) => {
    const later = index + nth;
    return slots[later % slots.length] + Math.floor(later / slots.length) * period - slot;
  });
  return Math.max(...spans);
}

/** For packets of which the nth comes no sooner than `earliest(n)` after the first, for n up to `packets`. */
export function transitCycles(
  plan: Plan,
  { id }: Connection,
  packets = 1,
  earliest = (_nth: number): number => 0,
): number {
  const { periodSlots, slotCycles } = plan;
  const times = plan.routes[id].flatMap(({ slots, links }) =>
    Array.from(
      { length: packets },
      (_, index) => (slotsUntil(slots, periodSlots, index + 1) + links.length) * slotCycles - earliest(index + 1),
    ),
  );
  return Math.max(0, ...times) + 2 * INTERFACE_CYCLES;
}

function flow(plan: Plan, rest: Omit<Flow, 'boundCycles' | 'deadlineCycles'>, deadline?: number): Flow {
  const boundCycles = rest.terms.reduce((total, { cycles }) => total + cycles, 0);
  return { ...rest, boundCycles, deadlineCycles: deadline && deadline * plan.cyclesPerMicrosecond };
}

function samplingFlow(plan: Plan, { channel, to, connection }: SamplingLink): Flow {
  const { interval, tolerance } = connection.budget(plan.periodCycles);
  // The slots keep up with the budget, so the backlog is greatest within a burst and one more turn of the table.
  const packets = MAX_BURST + 1 + plan.routes[connection.id][0].slots.length;
  const cycles = transitCycles(plan, connection, packets, (nth) => Math.max(0, (nth - 1) * interval - tolerance));
  const name = Array.isArray(channel.to) ? `${channel.name} to ${to.name}` : channel.name;
  const terms = [{ cause: 'in the network', cycles }];
  return flow(plan, { name, kind: 'sampling', terms, connection: connection.id }, channel.deadline);
}

/** Until a shared slot begins that the clients `above` do not take, nor `rivals` others once each. */
function sharedSlotCycles(plan: Plan, { server, client }: Link, above: readonly Link[], rivals: number): number {
  const shared = server.round.flatMap((owner, slot) => (owner === SHARED_SLOT ? [slot] : []));
  const requestsWithin = ({ requests }: Link, cycles: number): number => {
    const { interval, tolerance } = requests.budget(plan.periodCycles);
    // Waiting for the network's slot, and a longer route after a move, bunch them up further.
    const jitter = transitCycles(plan, requests) - 2 * INTERFACE_CYCLES;
    return Math.floor((cycles + tolerance + jitter) / interval) + 1;
  };
  for (let nth = 1; nth <= MAX_BUSY_SLOTS;) {
    const cycles = slotsUntil(shared, server.round.length, nth) * server.slotCycles;
    const needed = above.reduce((total, link) => total + requestsWithin(link, cycles), 1 + rivals);
    if (needed <= nth) return cycles;
    nth = needed;
  }
  const names = above.map((link) => `"${link.client.member.name}"`).join(', ');
  throw new InputError(
    `the flow "${requestName(client.member.name, server.member.name)}" has no bound: ${names} may take all the shared slots`,
  );
}

function requestName(client: string, server: string): string {
  return `${client} to ${server}`;
}

/** From a request's arrival to the start of the slot that serves it. */
function accessTerms(plan: Plan, link: Link): Term[] {
  const { server, client } = link;
  const index = server.clients.indexOf(client);
  if (client.kind === AccessKind.Slots) {
    const own = server.round.flatMap((owner, slot) => (owner === index ? [slot] : []));
    return [{ cause: 'waiting for its slot', cycles: slotsUntil(own, server.round.length, 1) * server.slotCycles }];
  }
  const peers = plan.links.filter((it) => it.server === server);
  const above = peers.slice(0, index).filter((it) => it.client.kind === AccessKind.Priority);
  const rivals =
    client.kind === AccessKind.Rate ? peers.filter((it) => it.client.kind === AccessKind.Rate).length - 1 : 0;
  const shared = { cause: 'waiting for a shared slot', cycles: sharedSlotCycles(plan, link, above, rivals) };
  // This request was sent when the last one's slot was over and its reply back, and the rate runs on while it travels.
  const elapsed = server.slotCycles + 2 * INTERFACE_CYCLES + transitCycles(plan, link.requests);
  const held = (client.access.rate ?? 0) * plan.cyclesPerMicrosecond - elapsed;
  return held > 0 ? [{ cause: 'held back by its rate', cycles: held }, shared] : [shared];
}

/** Up to the end of the slot that serves a request. Time stamps are whole ticks, which adds one at each end. */
function servedTerms(plan: Plan, link: Link): Term[] {
  return [
    { cause: 'on the way to the server', cycles: transitCycles(plan, link.requests) + 2 * plan.cyclesPerTick },
    ...accessTerms(plan, link),
    { cause: 'in the server', cycles: link.server.slotCycles },
  ];
}

/** Each of the client's processes may have a completion on its way. They come one in a slot, or all at once. */
function completionTerm(plan: Plan, { server, client: { member }, completions }: Link): Term {
  const isSpaced = server.member === plan.os && !hasBroadcasts(plan.objects, member.partition);
  const cycles = transitCycles(plan, completions, member.processes, (nth) =>
    isSpaced ? (nth - 1) * server.slotCycles : 0,
  );
  return { cause: 'on the way to the receiver', cycles };
}

export function requestFlow(plan: Plan, link: Link): Flow {
  const terms = [...servedTerms(plan, link), { cause: 'on the way back', cycles: transitCycles(plan, link.replies) }];
  const name = requestName(link.client.member.name, link.server.member.name);
  return flow(plan, { name, kind: 'request', terms, connection: link.replies.id }, link.client.access.deadline);
}

function inputFlow(plan: Plan, link: Link): Flow {
  const { server, client, completions } = link;
  const slots = Math.ceil((CONVERSION_MICROSECONDS * plan.cyclesPerMicrosecond) / server.slotCycles) + 1;
  // Inputs are started one in a slot and all take as many slots, so they end one in a slot too.
  const back = transitCycles(plan, completions, client.member.processes, (nth) => (nth - 1) * server.slotCycles);
  const terms = [
    ...servedTerms(plan, link),
    { cause: 'converting', cycles: slots * server.slotCycles },
    { cause: 'on the way back', cycles: back },
  ];
  const name = `inputs of ${client.member.name} from ${server.member.name}`;
  return flow(plan, { name, kind: 'input', terms, connection: completions.id });
}

/** For a receiver that waits. One that comes later has the message with the reply to its own request. */
function queuingFlow(plan: Plan, { name, from, to, deadline }: QueuingSettings, object: number): Flow {
  const [sender, receiver] = [from, to].map(
    (end) => plan.links.find(({ server, client }) => server.member === plan.os && client.member.name === end) as Link,
  );
  const terms = [...servedTerms(plan, sender), completionTerm(plan, receiver)];
  return flow(plan, { name, kind: 'queuing', terms, connection: receiver.completions.id, object }, deadline);
}

export function analyse(plan: Plan): Flow[] {
  return [
    ...plan.samples.map((link) => samplingFlow(plan, link)),
    ...queuingChannels(plan).map((channel, object) => queuingFlow(plan, channel, object)),
    ...plan.links.map((link) => requestFlow(plan, link)),
    ...plan.links.filter(({ client }) => client.access.inputs?.length).map((link) => inputFlow(plan, link)),
  ];
}

/** Refuses a plan in which a flow may miss its deadline. */
export function admit(plan: Plan): void {
  const microseconds = (cycles: number): string => `${Math.ceil((cycles * 10) / plan.cyclesPerMicrosecond) / 10} µs`;
  for (const { name, boundCycles, deadlineCycles = Infinity, terms } of analyse(plan)) {
    if (boundCycles <= deadlineCycles) continue;
    const parts = terms
      .toSorted((a, b) => b.cycles - a.cycles)
      .map(({ cause, cycles }) => `${microseconds(cycles)} ${cause}`);
    throw new InputError(
      `the flow "${name}" has a deadline of ${microseconds(deadlineCycles)} and may take ${microseconds(boundCycles)}: ${parts.join(', ')}`,
    );
  }
}
