// Which part of the kernel's memory an address lies in. None of these reads anything at the address.

import { instance, InstanceField } from '@faultline/platform/guest/kernel';

export function isWithin(address: u32, start: u32, bytes: u32): boolean {
  return address - start < bytes;
}

export function isInKernelPool(address: u32): boolean {
  const manifest = instance.manifest;
  return (
    address % 4 === 0 && address >= manifest[InstanceField.KernelPool] && address < manifest[InstanceField.DomainPool]
  );
}

export function isPersistent(address: u32): boolean {
  return address >= linkerSymbol('persistentStart') && address < linkerSymbol('persistentEnd');
}

/** Static data that a reboot resets. */
export function isReloaded(address: u32): boolean {
  return address >= linkerSymbol('dataStart') && address < linkerSymbol('bssEnd');
}
