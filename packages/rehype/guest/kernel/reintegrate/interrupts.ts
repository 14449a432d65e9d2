import { completeIrq, Irq, irqs, MAX_IRQS, thisHart } from '@faultline/platform/guest/kernel';
import { ACK_INTERRUPTS, CHECKS } from '../options';
import { isListed } from './domains';
import { isHart } from './threads';

export function restoreInterrupts(): void {
  for (let source: u32 = 1; source < MAX_IRQS; source++) {
    if (irqs.sources[source].driver !== null) restore(source);
  }
}

function restore(source: u32): void {
  const old = irqs.sources[source];
  const driver = old.driver;
  const port = old.port;
  const hart = isHart(old.hart) && old.hart.isOnline ? old.hart : thisHart();
  const irq = place(addressOf(old), new Irq(source));
  if (driver === null || (CHECKS && !isListed(driver))) return;
  irq.bind(driver, port);
  irq.routeTo(hart);
  // Acknowledge interrupts: a source that the failed kernel had claimed and not yet passed to its driver would stay
  // blocked. If its device still wants attention, it now interrupts again.
  if (ACK_INTERRUPTS) completeIrq(source, hart);
}
