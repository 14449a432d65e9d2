// Tasklet (b): interrupts go to a living hart, and those that may have been lost are raised again.

import {
  Attention,
  completeIrq,
  crossCalls,
  deliverIrq,
  type Hart,
  harts,
  HartSet,
  irqs,
  thisHart,
} from '@faultline/platform/guest/kernel';

/** Harts that hold the lock of `irqs` for this step, which their own removal repeats. So it may be taken from them. */
export const rerouting = new HartSet();

export function resetInterrupts(dead: Hart): void {
  const moved = takeOverSources(dead, thisHart());
  for (let source: u32 = 0; source < irqs.sources.length && moved >> source !== 0; source++) {
    if (((moved >> source) & 1) !== 0) deliverIrq(irqs.sources[source]);
  }
  // The dead hart may have owed an IPI to any other.
  for (const hart of harts) {
    if (hart.isOnline) hart.request(Attention.All & ~Attention.Deferred);
  }
}

/** Gives the mask of the sources. Each is completed, since one that the dead hart had claimed stays blocked. */
function takeOverSources(dead: Hart, self: Hart): u32 {
  let moved: u32 = 0;
  rerouting.add(self.index);
  irqs.lock.acquire();
  for (const irq of irqs.sources) {
    if (irq.driver === null || irq.hart !== dead) continue;
    irq.routeTo(self);
    completeIrq(irq.source, self);
    moved |= u32(1) << irq.source;
  }
  irqs.lock.release();
  rerouting.remove(self.index);
  return moved;
}

/** Sends one call that any hart may run to another of its targets. Whether there was none left. */
export function migrateCalls(dead: Hart): boolean {
  const call = crossCalls.pendingOn(dead, true);
  if (call !== null) crossCalls.discharge(call, dead, true);
  return call === null;
}
