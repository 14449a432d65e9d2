// The frames of the web server's transport, as the peer makes and reads them.

import { ETHER_TYPE, Wire } from '../../guest/web/wire.js';

/** To 02:00:00:00:00:02 from 02:00:00:00:00:01. */
const ADDRESSES = [2, 0, 0, 0, 0, 2, 2, 0, 0, 0, 0, 1];

export interface Segment {
  readonly port: number;
  readonly flags: number;
  readonly sequence: number;
  /** One character for each byte. */
  readonly payload: string;
}

function checksum(frame: Buffer): number {
  let sum = 0;
  for (let at = Wire.Length; at < frame.length; at += 2) sum += frame[at] | ((frame.at(at + 1) ?? 0) << 8);
  while (sum > 0xffff) sum = (sum & 0xffff) + (sum >> 16);
  return sum ^ 0xffff;
}

export function encode({ port, flags, sequence, payload }: Segment): Uint8Array {
  const frame = Buffer.alloc(Wire.Payload + payload.length);
  frame.set(ADDRESSES);
  frame.writeUInt16BE(ETHER_TYPE, Wire.EtherType);
  frame.writeUInt16LE(frame.length, Wire.Length);
  frame.writeUInt16LE(port, Wire.Port);
  frame.writeUInt16LE(flags, Wire.Flags);
  frame.writeUInt32LE(sequence, Wire.Sequence);
  frame.write(payload, Wire.Payload, 'latin1');
  frame.writeUInt16LE(checksum(frame), Wire.Checksum);
  return frame;
}

/** Undefined for a frame that any network stack would drop. */
export function decode(bytes: Uint8Array): Segment | undefined {
  const frame = Buffer.from(bytes);
  if (frame.length < Wire.Payload || frame.readUInt16BE(Wire.EtherType) !== ETHER_TYPE) return undefined;
  if (frame.readUInt16LE(Wire.Length) !== frame.length || checksum(frame) !== 0) return undefined;
  return {
    port: frame.readUInt16LE(Wire.Port),
    flags: frame.readUInt16LE(Wire.Flags),
    sequence: frame.readUInt32LE(Wire.Sequence),
    payload: frame.toString('latin1', Wire.Payload),
  };
}
