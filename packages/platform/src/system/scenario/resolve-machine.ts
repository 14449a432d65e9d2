import { resolve } from 'node:path';
import { PAGE_BYTES } from '../../../guest/abi/index.js';
import { MACHINE_DEFAULTS } from '../../machine/index.js';
import { alignUp, formatSize, InputError, readInputFile } from '../../support/index.js';
import type { Overrides } from '../api/image.js';
import { LIMITS } from '../limits.js';
import type { BlockDevice, MachineSettings, NetworkDevice } from './scenario.js';
import type { CheckedScenario } from './schema.js';
import type { Position } from './source.js';
import { labelled, MAX_WORD, type Range, RANGES, toInteger, toSize } from './values.js';

export const SECTOR_BYTES = 512;
export const INPUT_FILE = 'input';

export function diskFile(device: string): string {
  return `disk:${device}`;
}

/** `label` is the override's name on the command line. */
export function integerOverride(label: string, value: unknown, range: Range): number | undefined {
  return value === undefined ? undefined : labelled(label, () => toInteger(value, range));
}

/** Reads a file that the scenario names at `position`. */
export function readNamedFile(position: Position, file: string, what: string, maxBytes: number): Uint8Array {
  return position.attempt(() => readInputFile(pathFrom(position, file), what, maxBytes));
}

/** A scenario written on Windows has backslashes in its paths. */
export function pathFrom(position: Position, file: string): string {
  return resolve(position.source.folder, file.replaceAll('\\', '/'));
}

export function resolveMachine(checked: CheckedScenario, root: Position, overrides: Overrides): MachineSettings {
  const { machine = {}, instances = [] } = checked;
  const instanceHarts = instances.reduce((total, { harts = 1 }) => total + harts, 0);
  if (instanceHarts > LIMITS.harts) {
    throw root.at('instances').error(`they have ${instanceHarts} harts, and the limit is ${LIMITS.harts}`);
  }
  const ramBytes =
    overrides.ram === undefined ? machine.ram : labelled('--ram', () => toSize(overrides.ram, RANGES.ram));
  if (ramBytes !== undefined && ramBytes % PAGE_BYTES !== 0) {
    const message = `${formatSize(ramBytes)} is not a multiple of ${formatSize(PAGE_BYTES)}`;
    throw overrides.ram === undefined ? root.at('machine', 'ram').error(message) : new InputError(`--ram: ${message}`);
  }
  const memory = (machine.memory ?? []).map(({ type, address, size, value }, index, all) => {
    const position = root.at('machine', 'memory', index);
    if (address + size > MAX_WORD + 1) throw position.error('it ends beyond the 32-bit address space');
    if (value !== undefined && type !== 'constant')
      throw position.at('value').error('only a constant range has a value');
    const other = all.findIndex((range) => range.address < address + size && address < range.address + range.size);
    if (other < index) throw position.error(`it overlaps memory[${other}]`);
    return { type, address, size, value: value ?? 0 };
  });
  return {
    harts: integerOverride('--harts', overrides.harts, RANGES.harts) ?? machine.harts ?? Math.max(instanceHarts, 1),
    ramBytes: ramBytes ?? MACHINE_DEFAULTS.ramBytes,
    clockHz: machine.clockHz ?? MACHINE_DEFAULTS.clockHz,
    roundCycles: integerOverride('--round', overrides.roundCycles, RANGES.roundCycles) ?? machine.roundCycles,
    seed: integerOverride('--seed', overrides.seed, RANGES.seed) ?? machine.seed ?? 0,
    checkFences: overrides.checkFences ?? machine.checkFences ?? false,
    memory,
  };
}

/** The UART's input and the disks' images, by their names in an image. */
export function readDeviceFiles(checked: CheckedScenario, root: Position): Record<string, Uint8Array> {
  const files: Record<string, Uint8Array> = {};
  const { file, text } = checked.machine?.input ?? {};
  const input = root.at('machine', 'input');
  if (file !== undefined && text !== undefined) throw input.error('give either a file or a text');
  if (file !== undefined) files[INPUT_FILE] = readNamedFile(input.at('file'), file, 'input file', LIMITS.inputBytes);
  if (text !== undefined) files[INPUT_FILE] = new TextEncoder().encode(text);
  checked.devices?.forEach((device, index) => {
    if (device.type !== 'block' || device.file === undefined) return;
    const position = root.at('devices', index, 'file');
    files[diskFile(device.name)] = readNamedFile(position, device.file, 'disk image', LIMITS.diskBytes);
  });
  return files;
}

function checkParts({ parts, sizeBytes }: BlockDevice, position: Position): void {
  parts.forEach(({ offset, size }, index) => {
    const part = position.at('parts', index);
    if (offset % SECTOR_BYTES !== 0 || size % SECTOR_BYTES !== 0) {
      throw part.error(`its offset and size must be multiples of ${SECTOR_BYTES} bytes`);
    }
    if (offset + size > sizeBytes) throw part.error(`it ends beyond the disk's ${formatSize(sizeBytes)}`);
    const other = parts.slice(0, index).findIndex((it) => it.offset < offset + size && offset < it.offset + it.size);
    if (other >= 0) throw part.error(`it overlaps parts[${other}]`);
  });
}

export function resolveDevices(
  { devices = [] }: CheckedScenario,
  root: Position,
  files: Readonly<Record<string, Uint8Array>>,
): (BlockDevice | NetworkDevice)[] {
  return devices.map((device, index) => {
    const position = root.at('devices', index);
    const { name, slot = index } = device;
    devices.slice(0, index).forEach((other, otherIndex) => {
      if (other.name === name) throw position.at('name').error(`another device is named "${name}"`);
      if ((other.slot ?? otherIndex) === slot)
        throw position.at('slot').error(`"${other.name}" has slot ${slot} already`);
    });
    if (device.type === 'network') {
      return { name, type: 'network', slot, peer: device.peer, options: device.options ?? {}, domain: device.domain };
    }
    const fileBytes = files[diskFile(name)]?.length ?? 0;
    const sizeBytes = alignUp(device.size ?? fileBytes, SECTOR_BYTES);
    if (sizeBytes === 0) throw position.error('a disk needs a size, or a file that is not empty');
    if (sizeBytes < fileBytes) throw position.at('size').error(`its file is larger, with ${formatSize(fileBytes)}`);
    const disk: BlockDevice = { name, type: 'block', slot, sizeBytes, parts: device.parts ?? [] };
    checkParts(disk, position);
    return disk;
  });
}
