import { MAX_IRQS, type MonitorHart } from '@faultline/platform/guest/monitor';
import { claimAtPlic, completeAtPlic } from './interrupts';
import { type Sandbox, sandboxes, sandboxOf } from './sandbox';
import { deviceOfSource, portOfSource } from './virtio/devices';

/** Whichever sharer's hart wins the claim serves the device for all, so no sandbox depends on another's. */
export function fanOut(hart: MonitorHart): void {
  const source = claimAtPlic(hart);
  if (source === 0 || source >= MAX_IRQS) return;
  const device = deviceOfSource(source);
  if (device !== null) {
    device.acknowledge();
    completeAtPlic(source, hart);
    device.collect();
    sandboxOf(hart).interrupts.mute(source, hart);
    return;
  }
  // Only a driver can quieten any other kind of device, so the source stays claimed until one completes it.
  for (const sandbox of sandboxes) {
    if (sandbox.interrupts.hartOf(source) !== null) sandbox.interrupts.raise(source);
  }
}

export function completeInterrupt(sandbox: Sandbox, source: u32): void {
  const port = portOfSource(sandbox, source);
  const hart = sandbox.interrupts.hartOf(source);
  if (port !== null) {
    // The line is a level: what the driver has dealt with meanwhile does not interrupt again.
    sandbox.interrupts.lower(source);
    if (port.isAsserted) sandbox.interrupts.raise(source);
  }
  sandbox.interrupts.complete(source);
  if (port === null && hart !== null) completeAtPlic(source, hart);
}
