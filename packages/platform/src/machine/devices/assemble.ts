import { InputError } from '../../support/input-error.js';
import type { MachineConfig, VirtioConfig } from '../api/config.js';
import type { Firmware } from '../api/firmware.js';
import { BOARD } from '../board.js';
import type { Core } from '../core/core.js';
import { checkInteger } from '../settings.js';
import { createClint } from './clint.js';
import { attachDevice } from './context.js';
import { createFinisher } from './finisher.js';
import { Htif } from './htif.js';
import { Plic } from './plic.js';
import { Semihosting } from './semihosting.js';
import { Uart } from './uart.js';
import { VirtioBlock } from './virtio/block.js';
import { VirtioNetwork } from './virtio/network.js';
import { emptySlot } from './virtio/transport.js';

const MAX_LATENCY_CYCLES = 2 ** 40;
const MAX_DISK_BYTES = 2 ** 40;
const MAC_BYTES = 6;

function bySlot(devices: readonly VirtioConfig[]): ReadonlyMap<number, VirtioConfig> {
  const slots = new Map<number, VirtioConfig>();
  devices.forEach((device, index) => {
    const slot = checkInteger('a virtio slot', device.slot ?? index, 0, BOARD.virtioSlots - 1);
    if (slots.has(slot)) throw new InputError(`two devices are in virtio slot ${slot}`);
    checkInteger(`the latency of virtio slot ${slot}`, device.latencyCycles ?? 0, 0, MAX_LATENCY_CYCLES);
    if (device.kind === 'block')
      checkInteger(`the disk size in virtio slot ${slot}`, device.sizeBytes ?? 0, 0, MAX_DISK_BYTES);
    else if (device.mac && device.mac.length !== MAC_BYTES)
      throw new InputError(`the MAC address in virtio slot ${slot} must have 6 bytes`);
    slots.set(slot, device);
  });
  return slots;
}

/** Puts the board's devices on the bus, then the configuration's. */
export function assembleDevices(core: Core, config: MachineConfig, firmware: Firmware): void {
  const plic = new Plic(core);
  const input = config.uartInput ?? new Uint8Array(0);
  const uart = attachDevice(core, plic, (context) => new Uart(context, input, (byte) => core.outputs.print(byte)));
  for (const device of [createClint(core), plic, createFinisher(core)]) core.bus.attach(device);
  const slots = bySlot(config.virtio ?? []);
  for (let slot = 0; slot < BOARD.virtioSlots; slot++) {
    const device = slots.get(slot);
    const name = device?.name ?? `virtio${slot}`;
    if (!device) core.bus.attach(emptySlot(slot));
    else if (device.kind === 'block')
      attachDevice(core, plic, (context) => new VirtioBlock(context, name, slot, device));
    else attachDevice(core, plic, (context) => new VirtioNetwork(context, name, slot, device));
  }
  for (const create of config.devices ?? []) attachDevice(core, plic, create);
  core.htif = Htif.of(core, firmware, uart);
  core.semihosting = config.semihosting === false ? undefined : new Semihosting(core, uart);
}
