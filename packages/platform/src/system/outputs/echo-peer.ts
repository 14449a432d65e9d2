// A client that sends numbered requests one at a time, and repeats each until its echo comes.

import { ECHO_ETHER_TYPE, EchoField, EchoKind } from '../../../guest/workloads/parts/echo-protocol.js';
import type { PeerLink } from '../../machine/index.js';
import type { JudgingPeer, Verdict } from '../api/outputs.js';
import type { Settings } from '../scenario/definition.js';
import { integerOptions } from '../scenario/values.js';
import { incomplete, RIGHT, wrong } from './judges.js';

/** Locally administered addresses. */
const PEER_MAC = [2, 0, 0, 0, 0, 1];
const GUEST_MAC = [2, 0, 0, 0, 0, 2];
const FRAME_BYTES = { min: 60, max: 1514 };
const CYCLES = { min: 1, max: 2 ** 40 };
/** Without an end to the repeats, a machine that has hung could never be known to have. */
const MAX_ATTEMPTS = 1000;

export interface EchoState {
  /** Also the number of the request that is waiting for its reply. */
  answered: number;
  /** Transmissions of that request. */
  attempts: number;
  /** Repeated transmissions of all requests. */
  repeats: number;
  wrongFrames: number;
  lastReplyCycle: number;
  /** The longest time between two replies: the outage that a recovery caused. */
  longestGapCycles: number;
}

function frameOf(kind: EchoKind, number: number, bytes: number, isReply: boolean): Buffer {
  const frame = Buffer.alloc(bytes);
  frame.set(isReply ? [...PEER_MAC, ...GUEST_MAC] : [...GUEST_MAC, ...PEER_MAC]);
  frame.writeUInt16BE(ECHO_ETHER_TYPE, EchoField.EtherType);
  frame[EchoField.Kind] = kind;
  frame.writeUInt32LE(number, EchoField.Number);
  for (let at = EchoField.Payload; at < bytes; at++) frame[at] = Math.imul(number * bytes + at, 0x9e3779b1) >>> 24;
  return frame;
}

export function echoPeer(options: Settings): JudgingPeer<EchoState> {
  const { requests, frameBytes, startCycle, gapCycles, timeoutCycles } = integerOptions(options, {
    requests: { min: 1, max: 1_000_000, default: 32 },
    frameBytes: { ...FRAME_BYTES, default: 128 },
    startCycle: { ...CYCLES, default: 100_000 },
    gapCycles: { ...CYCLES, default: 10_000 },
    timeoutCycles: { ...CYCLES, default: 200_000 },
  });
  return {
    createState: () => ({
      answered: 0,
      attempts: 0,
      repeats: 0,
      wrongFrames: 0,
      lastReplyCycle: 0,
      longestGapCycles: 0,
    }),

    start: (_, link) => link.setTimer(startCycle, 0),

    timer(state: EchoState, number: number, link: PeerLink): void {
      if (number !== state.answered || state.attempts === MAX_ATTEMPTS) return;
      if (state.attempts++ > 0 && number < requests) state.repeats++;
      link.send(frameOf(number < requests ? EchoKind.Request : EchoKind.Goodbye, number, frameBytes, false));
      link.setTimer(timeoutCycles, number);
    },

    receive(state: EchoState, bytes: Uint8Array, link: PeerLink): void {
      const frame = Buffer.from(bytes);
      const number = frame.length === frameBytes ? frame.readUInt32LE(EchoField.Number) : Infinity;
      const wasAsked = number < requests && number <= state.answered;
      if (!wasAsked || !frame.equals(frameOf(EchoKind.Request, number, frameBytes, true))) state.wrongFrames++;
      else if (number === state.answered) {
        if (number > 0) state.longestGapCycles = Math.max(state.longestGapCycles, link.cycle - state.lastReplyCycle);
        state.lastReplyCycle = link.cycle;
        state.attempts = 0;
        link.setTimer(gapCycles, ++state.answered);
      }
    },

    judge({ answered, wrongFrames }: EchoState): Verdict {
      if (wrongFrames > 0) return wrong(`${wrongFrames} frames were not the echo of a request`);
      return answered < requests ? incomplete(`${answered} of ${requests} requests were answered`) : RIGHT;
    },
  };
}
