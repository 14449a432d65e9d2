import { InputError } from '../../support/input-error.js';
import type { Firmware, FirmwareFormat, LoadOptions } from '../api/firmware.js';
import { BOARD, MACHINE_LIMITS } from '../board.js';
import { checkInteger } from '../settings.js';
import { isElf, loadElf } from './elf.js';
import { flatSegment, isIntelHex, loadIntelHex } from './intel-hex.js';
import { createSymbolTable } from './symbols.js';

/** Any bytes are a raw binary, so that format is never guessed from the content. */
function formatOf(bytes: Buffer, name: string, loadAddress: number | undefined): FirmwareFormat {
  if (isElf(bytes)) return 'elf';
  if (isIntelHex(bytes) || /\.(hex|ihex|ihx)$/i.test(name)) return 'hex';
  if (loadAddress !== undefined || /\.bin$/i.test(name)) return 'binary';
  throw new InputError(
    `${name} is not an ELF file or Intel HEX; if it is a raw binary, name it *.bin or give it a load address`,
  );
}

function loadBinary(bytes: Buffer, loadAddress: number = BOARD.ram): Firmware {
  const entry = checkInteger('the load address', loadAddress, 0, 2 ** 32 - bytes.length);
  return {
    format: 'binary',
    entry,
    segments: [flatSegment(entry, bytes)],
    sections: [],
    symbols: createSymbolTable([]),
  };
}

/** Reads an ELF file, Intel HEX or a raw binary. Throws an `InputError` that says what is wrong with any other. */
export function loadFirmware(content: Uint8Array, options: LoadOptions = {}): Firmware {
  const { name = 'the firmware', loadAddress, entry } = options;
  if (content.length === 0) throw new InputError(`${name} is empty`);
  if (content.length > MACHINE_LIMITS.firmwareBytes)
    throw new InputError(`${name} is larger than ${MACHINE_LIMITS.firmwareBytes >> 20} MiB`);
  const bytes = Buffer.from(content.buffer, content.byteOffset, content.length);
  const format = options.format ?? formatOf(bytes, name, loadAddress);
  if (format !== 'binary' && loadAddress !== undefined) {
    throw new InputError(
      `${name} is ${format === 'elf' ? 'an ELF file' : 'Intel HEX'}, which has its own addresses; a load address is for raw binaries`,
    );
  }
  const firmware =
    format === 'elf'
      ? loadElf(bytes, name)
      : format === 'hex'
        ? loadIntelHex(bytes, name)
        : loadBinary(bytes, loadAddress);
  return entry === undefined
    ? firmware
    : { ...firmware, entry: checkInteger('the entry point', entry, 0, 2 ** 32 - 1) };
}
