// The device's log of delivered packets, from which the host measures latencies. No guest can read it.

import type { Machine } from '@faultline/platform/machine';
import { PacketWord } from '../../guest/abi/index.js';

export const MESH_DEVICE = 'mossca-mesh';
const FIRST_PACKET_WORD = 2;

export interface Delivery {
  readonly connection: number;
  /** Cycles: when the sender's interface accepted or released it, and when it was in the receiver's. */
  readonly sent: number;
  readonly arrived: number;
  readonly header: number;
  readonly sequence: number;
  readonly argument: number;
  readonly origin: number;
}

export function encodeDelivery(connection: number, sent: number, words: readonly number[]): Uint8Array {
  return new Uint8Array(Float64Array.of(connection, sent, ...words).buffer);
}

/** In order of arrival. */
export function deliveriesOf(machine: Machine): Delivery[] {
  const deliveries = machine.deviceOutput(MESH_DEVICE).map(({ cycle, bytes }): Delivery => {
    const numbers = new Float64Array(bytes.slice().buffer);
    const word = (index: PacketWord): number => numbers[FIRST_PACKET_WORD + index];
    return {
      connection: numbers[0],
      sent: numbers[1],
      arrived: cycle,
      header: word(PacketWord.Header),
      sequence: word(PacketWord.Sequence),
      argument: word(PacketWord.Argument),
      origin: word(PacketWord.Origin),
    };
  });
  return deliveries.sort((a, b) => a.arrived - b.arrived || a.connection - b.connection);
}
