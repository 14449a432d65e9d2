// Echo requests at a fixed rate, to several addresses in turn, without waiting for replies: a load, or a storm.

import type { PeerLink } from '@faultline/platform/machine';
import { integerOptions, type JudgingPeer, type Settings, type Verdict } from '@faultline/platform/system';

/** Offsets and values in the frames of the platform's `echo` program. */
const enum Field {
  EtherType = 12,
  Kind = 14,
  Number = 16,
}
const ETHER_TYPE = 0x88b5;
const REQUEST = 1;
const GOODBYE = 2;
const PEER_ADDRESS = 1;
const FIRST_ADDRESS = 2;
const GOODBYE_INTERVAL_CYCLES = 100_000;
const MAX_GOODBYES = 1000;
const CYCLES = { min: 1, max: 2 ** 40 };

export interface TrafficState {
  /** By address, from the first. */
  replies: number[];
  /** The highest request that each address has answered, plus 1. */
  answeredBelow: number[];
  /** Replies that were damaged, repeated or out of order. */
  wrongFrames: number;
}

function frameOf(kind: number, number: number, bytes: number, from: number, to: number): Buffer {
  const frame = Buffer.alloc(bytes, number & 0xff);
  frame.set([2, 0, 0, 0, 0, to, 2, 0, 0, 0, 0, from]);
  frame.writeUInt16BE(ETHER_TYPE, Field.EtherType);
  frame[Field.Kind] = kind;
  frame.writeUInt32LE(number, Field.Number);
  return frame;
}

export function trafficPeer(options: Settings): JudgingPeer<TrafficState> {
  const { frames, addresses, frameBytes, startCycle, intervalCycles } = integerOptions(options, {
    frames: { min: 1, max: 1_000_000, default: 32 },
    addresses: { min: 1, max: 16, default: 1 },
    frameBytes: { min: 60, max: 1514, default: 128 },
    startCycle: { ...CYCLES, default: 400_000 },
    intervalCycles: { ...CYCLES, default: 50_000 },
  });
  const zeros = (): number[] => new Array<number>(addresses).fill(0);
  return {
    createState: () => ({ replies: zeros(), answeredBelow: zeros(), wrongFrames: 0 }),

    start: (_, link) => link.setTimer(startCycle, 0),

    timer(_: TrafficState, tick: number, link: PeerLink): void {
      const to = FIRST_ADDRESS + (tick % addresses);
      link.send(frameOf(tick < frames ? REQUEST : GOODBYE, Math.min(tick, frames), frameBytes, PEER_ADDRESS, to));
      if (tick < frames + MAX_GOODBYES)
        link.setTimer(tick + 1 < frames ? intervalCycles : GOODBYE_INTERVAL_CYCLES, tick + 1);
    },

    receive(state: TrafficState, bytes: Uint8Array): void {
      const frame = Buffer.from(bytes);
      const number = frame.length === frameBytes ? frame.readUInt32LE(Field.Number) : frames;
      const index = number % addresses;
      const isNew = number < frames && number >= state.answeredBelow[index];
      if (isNew && frame.equals(frameOf(REQUEST, number, frameBytes, FIRST_ADDRESS + index, PEER_ADDRESS))) {
        state.replies[index]++;
        state.answeredBelow[index] = number + 1;
      } else {
        state.wrongFrames++;
      }
    },

    judge: ({ wrongFrames }: TrafficState): Verdict =>
      wrongFrames === 0
        ? { verdict: 'right' }
        : { verdict: 'wrong', reason: `${wrongFrames} frames were not the one echo of a request` },
  };
}
