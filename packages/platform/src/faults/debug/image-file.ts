// Lends gdb the image's ELF through the protocol's file transfer, so that it has symbols without being given a file.
// An image may exist only in memory or in a database. No file of the host is ever opened.

import { hexOfText, MAX_PACKET_BYTES } from './packets.js';

const PATH = '/faultline/image.elf';
const DESCRIPTOR = 5;
const NO_SUCH_FILE = 'F-1,2';
const ESCAPED = /[#$}*]/g;
const ESCAPE_MASK = 0x20;
/** The protocol's `struct stat`, which is big-endian. */
const Stat = { bytes: 64, modeAt: 8, sizeAt: 28, readableFile: 0o100444 };

export type Command<Reply> = readonly [RegExp, (...parts: string[]) => Reply];

function withData(data: Uint8Array): string {
  const text = Buffer.from(data).toString('latin1');
  return `F${data.length.toString(16)};${text.replace(ESCAPED, (byte) => `}${String.fromCharCode(byte.charCodeAt(0) ^ ESCAPE_MASK)}`)}`;
}

export function imageFileCommands(elf: Uint8Array): Command<string>[] {
  const stat = Buffer.alloc(Stat.bytes);
  stat.writeUInt32BE(Stat.readableFile, Stat.modeAt);
  stat.writeBigUInt64BE(BigInt(elf.length), Stat.sizeAt);
  const read = (length: number, offset: number): string =>
    withData(elf.subarray(offset, offset + Math.min(length, MAX_PACKET_BYTES / 4)));
  return [
    [/^qXfer:exec-file:read:\w*:(\w+),/, (offset) => `l${PATH.slice(parseInt(offset, 16))}`],
    [/^vFile:(?:setfs|close):/, () => 'F0'],
    [/^vFile:open:(\w*),/, (path) => (path === hexOfText(PATH) ? `F${DESCRIPTOR}` : NO_SUCH_FILE)],
    [/^vFile:fstat:/, () => withData(stat)],
    [/^vFile:pread:\w+,(\w+),(\w+)$/, (length, offset) => read(parseInt(length, 16), parseInt(offset, 16))],
  ];
}
