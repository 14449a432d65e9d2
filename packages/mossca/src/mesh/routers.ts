// The routers. They know nothing of the slot table: a packet takes each link in the first slot in which that is free.
// If all interfaces keep to their slots no packet ever waits, and if one does not, others feel it.

import type { Route } from '../plan/slots.js';

/** A router's buffer holds a packet for so many slots, and then drops it. */
const PATIENCE_SLOTS = 256;

/** The slot after the one in which the packet crosses its last link, or undefined if it is dropped. */
export function traverse(
  crossings: Set<number>,
  linkCount: number,
  { links }: Route,
  firstSlot: number,
): number | undefined {
  for (const crossing of crossings) if (crossing < firstSlot * linkCount) crossings.delete(crossing);
  let slot = firstSlot;
  for (const link of links) {
    const arrival = slot;
    while (crossings.has(slot * linkCount + link)) if (++slot - arrival > PATIENCE_SLOTS) return undefined;
    crossings.add(slot * linkCount + link);
    slot++;
  }
  return slot;
}

/** The first of these slots of the table, counted from power-on, that is not before `earliest`. */
export function nextOwnSlot(slots: readonly number[], periodSlots: number, earliest: number): number {
  const phase = earliest % periodSlots;
  return earliest - phase + (slots.find((slot) => slot >= phase) ?? slots[0] + periodSlots);
}
