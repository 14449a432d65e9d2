// The scenario's disks and networks, and the files that feed them and the UART.

import { alignUp, formatSize } from '../../support/index.js';
import { LIMITS } from '../limits.js';
import type { BlockDevice, NetworkDevice } from './scenario.js';
import type { CheckedScenario } from './schema.js';
import { type Position, readNamedFile } from './source.js';

export const SECTOR_BYTES = 512;
export const INPUT_FILE = 'input';

export function diskFile(device: string): string {
  return `disk:${device}`;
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
