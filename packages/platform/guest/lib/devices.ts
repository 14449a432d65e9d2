// A device is named by its place among those that the scenario gives the domain.

import { Hypercall, type Status } from '../abi/index';

export function mapDevice(device: u32, address: u32): Status {
  return environmentCall(Hypercall.DeviceMap, 0, device, address) as Status;
}

export function bindIrq(device: u32, port: u32): Status {
  return environmentCall(Hypercall.IrqBind, 0, device, port) as Status;
}

/** The device cannot interrupt again until this is called. Calling it without cause is harmless. */
export function completeIrq(device: u32): Status {
  return environmentCall(Hypercall.IrqComplete, 0, device) as Status;
}

export function setIrqAffinity(device: u32, hart: u32): Status {
  return environmentCall(Hypercall.IrqAffinity, 0, device, hart) as Status;
}
