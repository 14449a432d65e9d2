// The network layer: addresses, length and checksum. A frame keeps its layout through all layers.

import { program } from '@faultline/platform/guest/lib';
import { call, open, provide, serveForever } from '../component/index';
import { ETHER_TYPE, Wire } from '../web/wire';

/** 02:00:00:00:00:01 from 02:00:00:00:00:02, and the Ethertype, as little-endian words. */
const ETHERNET_HEADER = table<u32>([2, 0x2_0100, 0x200_0000, (ETHER_TYPE >> 8) | ((ETHER_TYPE & 0xff) << 8)]);

function checksum(frame: u32, bytes: u32): u32 {
  let sum: u32 = bytes % 2 === 0 ? 0 : load8(frame + bytes - 1);
  for (let at = frame + Wire.Length, end = frame + (bytes & ~1); at < end; at += 2) sum += load16(at);
  while (sum > 0xffff) sum = (sum & 0xffff) + (sum >> 16);
  return sum ^ 0xffff;
}

/** 0 for a frame that is not ours, or is damaged. */
function receive(_a0: u32, _a1: u32, frame: u32, room: u32): i32 {
  const bytes = call(option<u32>('mpd.vnic.receive'), 0, 0, frame, room);
  if (bytes < Wire.Payload) return bytes < 0 ? bytes : 0;
  const length = load16(frame + Wire.Length);
  const isOurs = load16(frame + Wire.EtherType) === ETHERNET_HEADER[3];
  return isOurs && length >= Wire.Payload && length <= u32(bytes) && checksum(frame, length) === 0 ? length : 0;
}

function transmit(_a0: u32, _a1: u32, frame: u32, bytes: u32): i32 {
  for (let word: u32 = 0; word < ETHERNET_HEADER.length; word++) store32(frame + word * 4, ETHERNET_HEADER[word]);
  store32(frame + Wire.Length, bytes);
  store16(frame + Wire.Checksum, checksum(frame, bytes));
  return call(option<u32>('mpd.vnic.transmit'), 0, 0, frame, bytes);
}

function main(): i32 {
  provide(option<u32>('mpd.provides.receive'), receive);
  provide(option<u32>('mpd.provides.transmit'), transmit);
  open();
  return serveForever();
}

program.register(main);
