import { DeviceField, DomainField, EVENT_PORTS, Hypercall, MAX_IRQS, Status } from '../../abi/index';
import { manifestRecord } from '../../common/index';
import { harts } from '../hart';
import { KERNEL_HARTS } from '../hart-set';
import { mapDevicePage } from '../hooks';
import { irqs } from '../interrupts/irq';
import { isUserPage } from '../memory/address-space';
import type { Thread } from '../sched/thread';
import { ensureTable } from './memory';

/** A domain names a device by its place among those that the manifest gives it. */
export function deviceCall(thread: Thread, call: Hypercall): i32 {
  if (call > Hypercall.IrqAffinity) return Status.Unknown;
  const domain = thread.domain;
  if (thread.argument(0) >= domain.manifest[DomainField.DeviceCount]) return Status.Denied;
  const device = manifestRecord(domain.manifest[DomainField.Devices], thread.argument(0), DeviceField.Words);
  const argument = thread.argument(1);
  if (call === Hypercall.DeviceMap) {
    if (!isUserPage(argument)) return Status.Invalid;
    if (!ensureTable(thread, argument)) return Status.NoMemory;
    return mapDevicePage(thread.space, argument, device[DeviceField.Physical]);
  }

  const source = device[DeviceField.Irq];
  if (source === 0 || source >= MAX_IRQS) return Status.Invalid;
  if (call === Hypercall.IrqComplete) return irqs.complete(source, domain);
  if (call === Hypercall.IrqBind) return argument < EVENT_PORTS ? irqs.bind(source, domain, argument) : Status.Invalid;
  return argument < KERNEL_HARTS ? irqs.setAffinity(source, domain, harts[argument]) : Status.Invalid;
}
