import { PAGE_BYTES } from '@faultline/platform/guest/monitor';
import type { Sandbox } from '../sandbox';
import { DEVICES } from '../tables';
import { SharedDevice } from './device';
import type { Port } from './port';

const devices = objects(DEVICES, () => new SharedDevice());

export function startDevices(): void {
  for (let index: u32 = 0; index < DEVICES; index++) devices[index].start(index);
}

export function deviceOfSource(source: u32): SharedDevice | null {
  for (let index: u32 = 0; index < DEVICES; index++) {
    if (devices[index].source === source) return devices[index];
  }
  return null;
}

export function portOfSource(sandbox: Sandbox, source: u32): Port | null {
  const device = deviceOfSource(source);
  return device === null ? null : portOf(sandbox, device);
}

/** The sandbox's port of the device whose registers are at a physical address, if it has been given that device. */
export function portAt(sandbox: Sandbox, address: u32): Port | null {
  for (let index: u32 = 0; index < DEVICES; index++) {
    if (address - devices[index].registers < PAGE_BYTES) return portOf(sandbox, devices[index]);
  }
  return null;
}

/** Without `drain` it waits for nothing, as another sandbox's hart must not. */
export function releaseDevices(sandbox: Sandbox, drain: boolean): void {
  for (let index: u32 = 0; index < DEVICES; index++) {
    const port = portOf(sandbox, devices[index]);
    if (port === null) continue;
    if (drain) port.reset();
    else port.detach();
  }
}

function portOf(sandbox: Sandbox, device: SharedDevice): Port | null {
  for (let share: u32 = 0; share < device.sharerCount; share++) {
    if (device.ports[share].sandbox === sandbox) return device.ports[share];
  }
  return null;
}
