// The virtio-mmio transport, version 2.

import { VirtioKind, VirtioRegister, VirtioStatus } from '../abi/virtio';
import { completeIrq } from '../lib/index';
import { readRegister, writeRegister } from './hooks';

const MAGIC = 0x7472_6976;
const VERSION = 2;
/** Feature 32, the only one that these drivers take. */
const VERSION_1_IN_HIGH_WORD = 1;
const NEGOTIATED = VirtioStatus.Acknowledge | VirtioStatus.Driver | VirtioStatus.FeaturesOk;

export function virtioKind(device: u32, address: u32): VirtioKind {
  if (readRegister(device, address, VirtioRegister.Magic) !== MAGIC) return VirtioKind.None;
  if (readRegister(device, address, VirtioRegister.Version) !== VERSION) return VirtioKind.None;
  return readRegister(device, address, VirtioRegister.DeviceId) as VirtioKind;
}

export class VirtioDevice {
  private device: u32 = 0;
  private address: u32 = 0;

  get isPresent(): boolean {
    return this.address !== 0;
  }

  /** Its place among the domain's devices. */
  get index(): u32 {
    return this.device;
  }

  locate(device: u32, address: u32): void {
    this.device = device;
    this.address = address;
  }

  read(register: u32): u32 {
    return readRegister(this.device, this.address, register);
  }

  write(register: u32, value: u32): void {
    writeRegister(this.device, this.address, register, value);
  }

  /** Stops the device, whatever an earlier driver left it doing, and agrees on features. Its queues come next. */
  reset(): boolean {
    this.write(VirtioRegister.Status, 0);
    this.write(VirtioRegister.Status, VirtioStatus.Acknowledge);
    this.write(VirtioRegister.Status, VirtioStatus.Acknowledge | VirtioStatus.Driver);
    this.write(VirtioRegister.DriverFeaturesSelect, 1);
    this.write(VirtioRegister.DriverFeatures, VERSION_1_IN_HIGH_WORD);
    this.write(VirtioRegister.DriverFeaturesSelect, 0);
    this.write(VirtioRegister.DriverFeatures, 0);
    this.write(VirtioRegister.Status, NEGOTIATED);
    return (this.read(VirtioRegister.Status) & VirtioStatus.FeaturesOk) !== 0;
  }

  start(): void {
    this.write(VirtioRegister.Status, NEGOTIATED | VirtioStatus.DriverOk);
    completeIrq(this.device);
  }

  /** Comes before looking at the queues, so that what completes meanwhile interrupts again. */
  acknowledgeInterrupt(): void {
    this.write(VirtioRegister.InterruptAcknowledge, this.read(VirtioRegister.InterruptStatus));
    completeIrq(this.device);
  }
}
