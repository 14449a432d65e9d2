import { InputError } from '../../support/input-error.js';
import type { AccessSize, Device } from '../api/device.js';
import type { Core } from '../core/core.js';
import { describeRange, overlaps } from '../settings.js';

/** The bytes of a 32-bit register that an access at `offset` sees. */
export function partOf(word: number, offset: number, size: AccessSize): number {
  const shift = (offset & 3) * 8;
  const rotated = (word >>> shift) | (word << (32 - shift));
  return size === 4 ? rotated : rotated & ((1 << (size * 8)) - 1);
}

/** Routes the accesses that miss memory. */
export class Bus {
  readonly devices: Device[] = [];
  /** Changes whenever an access reaches a device, which may have an effect even if it is refused. */
  accesses = 0;

  constructor(private readonly core: Core) {}

  attach(device: Device): void {
    const [ram] = this.core.settings.memory;
    if (this.devices.some(({ name }) => name === device.name))
      throw new InputError(`two devices are named "${device.name}"`);
    const other = [{ ...ram, name: 'RAM' }, ...this.devices].find((each) => overlaps(each, device));
    if (other) {
      throw new InputError(
        `device "${device.name}" at ${describeRange(device)} overlaps "${other.name}" at ${describeRange(other)}`,
      );
    }
    this.devices.push(device);
  }

  /** Undefined for an access fault. */
  read(address: number, size: AccessSize): number | undefined {
    const constant = this.core.settings.constants.find((region) => holds(region, address, size));
    if (constant) return partOf(constant.value, address, size);
    const device = this.deviceAt(address, size);
    const value = device?.read(address - device.base, size);
    return value === undefined ? undefined : partOf(value, 0, size);
  }

  write(address: number, size: AccessSize, value: number): boolean {
    const { constants, memory, bootRom } = this.core.settings;
    if (constants.some((region) => holds(region, address, size))) return true;
    // As on QEMU, so that a stray pointer has the same outcome on both.
    if (bootRom && holds(bootRom, address, size)) return true;
    if (memory.some((region) => holds(region, address, size))) return false;
    const device = this.deviceAt(address, size);
    return device !== undefined && device.write(address - device.base, partOf(value, 0, size) >>> 0, size) !== false;
  }

  private deviceAt(address: number, size: number): Device | undefined {
    for (const device of this.devices) {
      if (!holds(device, address, size)) continue;
      this.accesses = (this.accesses + 1) & 0xffff;
      return device;
    }
    return undefined;
  }
}

function holds(range: { readonly base: number; readonly size: number }, address: number, size: number): boolean {
  return address >= range.base && address + size <= range.base + range.size;
}
