import { InputError } from '../../support/input-error.js';
import type { AccessSize, Device } from '../api/device.js';
import { describeRange, overlaps, type Settings } from '../settings.js';

/** The bytes of a 32-bit register that an access at `offset` sees. */
export function partOf(word: number, offset: number, size: AccessSize): number {
  const shift = (offset & 3) * 8;
  const rotated = (word >>> shift) | (word << (32 - shift));
  return size === 4 ? rotated : rotated & ((1 << (size * 8)) - 1);
}

type Range = Pick<Device, 'base' | 'size'>;

/** Ranges of addresses in one flat array. Devices have many shapes, which makes reading their fields slow. */
class Ranges {
  private bounds = new Float64Array();

  constructor(ranges: readonly Range[] = []) {
    for (const range of ranges) this.add(range);
  }

  add({ base, size }: Range): void {
    this.bounds = Float64Array.of(...this.bounds, base, base + size);
  }

  /** The first that holds all the bytes, or -1. */
  indexOf(address: number, size: number): number {
    const { bounds } = this;
    for (let index = 0; index < bounds.length; index += 2)
      if (address >= bounds[index] && address + size <= bounds[index + 1]) return index >> 1;
    return -1;
  }
}

/** Routes the accesses that miss memory. */
export class Bus {
  readonly devices: Device[] = [];
  /** Changes whenever an access reaches a device, which may have an effect even if it is refused. */
  accesses = 0;

  private readonly deviceRanges = new Ranges();
  private readonly constants: Ranges;
  /** The boot ROM is among them as on QEMU, so that a stray pointer has the same outcome on both. */
  private readonly ignoringStores: Ranges;
  private readonly memory: Ranges;

  constructor(private readonly settings: Settings) {
    const { constants, memory, bootRom } = settings;
    this.constants = new Ranges(constants);
    this.ignoringStores = new Ranges(bootRom ? [...constants, bootRom] : constants);
    this.memory = new Ranges(memory);
  }

  attach(device: Device): void {
    const [ram] = this.settings.memory;
    if (this.devices.some(({ name }) => name === device.name))
      throw new InputError(`two devices are named "${device.name}"`);
    const other = [{ ...ram, name: 'RAM' }, ...this.devices].find((each) => overlaps(each, device));
    if (other) {
      throw new InputError(
        `device "${device.name}" at ${describeRange(device)} overlaps "${other.name}" at ${describeRange(other)}`,
      );
    }
    this.devices.push(device);
    this.deviceRanges.add(device);
  }

  /** Undefined for an access fault. */
  read(address: number, size: AccessSize): number | undefined {
    const constant = this.constants.indexOf(address, size);
    if (constant >= 0) return partOf(this.settings.constants[constant].value, address, size);
    const device = this.deviceAt(address, size);
    const value = device?.read(address - device.base, size);
    return value === undefined ? undefined : partOf(value, 0, size);
  }

  write(address: number, size: AccessSize, value: number): boolean {
    if (this.ignoringStores.indexOf(address, size) >= 0) return true;
    if (this.memory.indexOf(address, size) >= 0) return false;
    const device = this.deviceAt(address, size);
    return device !== undefined && device.write(address - device.base, partOf(value, 0, size) >>> 0, size) !== false;
  }

  private deviceAt(address: number, size: number): Device | undefined {
    const index = this.deviceRanges.indexOf(address, size);
    if (index < 0) return undefined;
    this.accesses = (this.accesses + 1) & 0xffff;
    return this.devices[index];
  }
}
