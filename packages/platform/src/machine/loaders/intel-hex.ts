import { InputError } from '../../support/input-error.js';
import type { Firmware, Segment } from '../api/firmware.js';
import { hex } from '../board.js';
import { createSymbolTable } from './symbols.js';

const enum RecordType {
  Data,
  End,
  SegmentBase,
  SegmentStart,
  LinearBase,
  LinearStart,
}
/** The length of the data in each type of record, where it is fixed. */
const DATA_BYTES = [undefined, 0, 2, 4, 2, 4];
/** Length, address, type and checksum. */
const FRAME_BYTES = 5;
const SNIFFED_BYTES = 4096;
const MAX_RUNS = 1 << 16;

interface Run {
  readonly address: number;
  readonly data: Buffer;
  readonly line: number;
}

/** Editors and shells on Windows save text as UTF-16. */
function textOf(bytes: Buffer): string {
  const mark = bytes.length >= 2 ? bytes.readUInt16BE(0) : 0;
  const encoding = mark === 0xfffe ? 'utf-16le' : mark === 0xfeff ? 'utf-16be' : 'utf-8';
  return new TextDecoder(encoding).decode(bytes);
}

export function isIntelHex(bytes: Buffer): boolean {
  return /^\s*:[0-9a-f]{8}/i.test(textOf(bytes.subarray(0, SNIFFED_BYTES)));
}

function parseRecord(text: string, fail: (problem: string) => InputError): Buffer {
  const record = Buffer.from(text.slice(1), 'hex');
  if (text[0] !== ':' || record.length * 2 + 1 !== text.length)
    throw fail('a record is a colon and pairs of hex digits');
  if (record.length !== record[0] + FRAME_BYTES) throw fail('the record is not as long as it says');
  if (record.reduce((sum, byte) => sum + byte, 0) & 0xff) throw fail('the checksum is wrong');
  if (record[3] >= DATA_BYTES.length) throw fail(`there is no record type ${record[3]}`);
  if (record[0] !== (DATA_BYTES[record[3]] ?? record[0]))
    throw fail(`a record of type ${record[3]} has ${DATA_BYTES[record[3]]} bytes of data`);
  return record;
}

function joinRuns(runs: Run[], name: string): Segment[] {
  const groups: { address: number; end: number; pieces: Buffer[] }[] = [];
  for (const { address, data, line } of runs.sort((a, b) => a.address - b.address)) {
    const last = groups.at(-1);
    if (last && address < last.end) throw new InputError(`${name}:${line}: the data at ${hex(address)} is given twice`);
    if (last?.end !== address) groups.push({ address, end: address, pieces: [] });
    groups[groups.length - 1].pieces.push(data);
    groups[groups.length - 1].end += data.length;
  }
  if (groups.length > MAX_RUNS) throw new InputError(`${name} has more than ${MAX_RUNS} separate pieces`);
  return groups.map(({ address, pieces }) => flatSegment(address, Buffer.concat(pieces)));
}

/** Neither Intel HEX nor a raw binary tells code from data. */
export function flatSegment(address: number, data: Uint8Array): Segment {
  return {
    physicalAddress: address,
    virtualAddress: address,
    data,
    memorySize: data.length,
    writable: true,
    executable: true,
  };
}

export function loadIntelHex(bytes: Buffer, name: string): Firmware {
  const runs: Run[] = [];
  let base = 0;
  let entry: number | undefined;
  for (const [index, line] of textOf(bytes)
    .split(/\r\n?|\n/)
    .entries()) {
    const fail = (problem: string): InputError => new InputError(`${name}:${index + 1}: ${problem}`);
    if (line.trim() === '') continue;
    const record = parseRecord(line.trim(), fail);
    const data = record.subarray(4, -1);
    const address = base + record.readUInt16BE(1);
    switch (record[3]) {
      case RecordType.Data:
        if (address + data.length > 2 ** 32) throw fail('the data goes beyond 32-bit addresses');
        if (data.length > 0) runs.push({ address, data, line: index + 1 });
        break;
      case RecordType.SegmentBase:
        base = data.readUInt16BE() * 0x10;
        break;
      case RecordType.LinearBase:
        base = data.readUInt16BE() * 0x1_0000;
        break;
      case RecordType.SegmentStart:
        entry = data.readUInt16BE(0) * 0x10 + data.readUInt16BE(2);
        break;
      case RecordType.LinearStart:
        entry = data.readUInt32BE();
        break;
      default: {
        const segments = joinRuns(runs, name);
        if (segments.length === 0) throw new InputError(`${name} is Intel HEX with no data`);
        return {
          format: 'hex',
          entry: entry ?? segments[0].physicalAddress,
          segments,
          sections: [],
          symbols: createSymbolTable([]),
        };
      }
    }
  }
  throw new InputError(`${name} is truncated: Intel HEX ends with the record :00000001FF`);
}
