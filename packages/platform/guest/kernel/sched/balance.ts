import { type Hart, harts, onlineHarts, thisHart } from '../hart';
import { lockQueues, unlockQueues } from './run-queue';
import type { Thread } from './thread';

/** A thread whose harts are all offline may run on any. */
export function mayRunOn(thread: Thread, hart: Hart): boolean {
  return hart.isOnline && (thread.affinity.has(hart.index) || !thread.affinity.intersects(onlineHarts));
}

/** Prefers the hart where the thread last ran. */
export function leastLoadedHart(thread: Thread): Hart {
  let best: Hart | null = mayRunOn(thread, thread.hart) ? thread.hart : null;
  for (const hart of harts) {
    if (best !== null && best.runQueue.load === 0) break;
    if (mayRunOn(thread, hart) && (best === null || hart.runQueue.load < best.runQueue.load)) best = hart;
  }
  return best === null ? thisHart() : best;
}

/** At each tick, and when a hart runs out of threads: pulls one from the busiest hart, or pushes one to the idlest. */
export function evenOutLoad(self: Hart): void {
  let busiest = self;
  let idlest = self;
  for (const hart of harts) {
    if (!hart.isOnline) continue;
    const load = hart.runQueue.load;
    if (load > busiest.runQueue.load) busiest = hart;
    if (load < idlest.runQueue.load) idlest = hart;
  }
  if (!moveOneThread(busiest, self)) moveOneThread(self, idlest);
}

/** Only if that makes the loads more even. */
function moveOneThread(from: Hart, to: Hart): boolean {
  if (from.runQueue.load < to.runQueue.load + 2) return false;
  lockQueues(from.runQueue, to.runQueue);
  let link = from.runQueue.threads.head;
  while (link !== null && !mayRunOn(link.item, to)) link = link.next;
  if (link !== null) {
    from.runQueue.remove(link.item);
    to.runQueue.push(link.item);
  }
  unlockQueues(from.runQueue, to.runQueue);
  return link !== null;
}
