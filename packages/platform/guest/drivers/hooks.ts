// All that a driver does to a device goes through these, so that a plugin can put a mediator in between.

import { lookUpPage, mapDevice, PAGE_BYTES, PAGE_SHIFT, type Status } from '../lib/index';
import type { Virtqueue } from './virtqueue';

/** `device` is its place among the domain's devices, and `address` a free page of the domain's. */
export const attachDevice = policyHook<(device: u32, address: u32) => Status>(mapDevice);
export const readRegister = policyHook<(device: u32, address: u32, offset: u32) => u32>(loadRegister);
export const writeRegister = policyHook<(device: u32, address: u32, offset: u32, value: u32) => void>(storeRegister);
/** The address by which a device reaches the domain's memory. */
export const dmaAddress = policyHook<(address: u32) => u32>(physicalAddress);
/** Offers the device the chain of descriptors that starts at `head`. */
export const offerChain = policyHook<(queue: Virtqueue, head: u32) => void>(publishChain);

function loadRegister(_device: u32, address: u32, offset: u32): u32 {
  const value = load32(address + offset);
  fence();
  return value;
}

function storeRegister(_device: u32, address: u32, offset: u32, value: u32): void {
  fence();
  store32(address + offset, value);
}

function physicalAddress(address: u32): u32 {
  return (u32(lookUpPage(address)) << PAGE_SHIFT) + (address % PAGE_BYTES);
}

function publishChain(queue: Virtqueue, head: u32): void {
  queue.publish(head);
}
