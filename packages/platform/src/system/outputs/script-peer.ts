// A peer that plays a list of frames, for firmware with a protocol of its own. The guest must send the frames that it
// sends in the fault-free run, in any order and as often as it likes.

import { createHash } from 'node:crypto';
import type { PeerLink } from '../../machine/index.js';
import { InputError, unknownName } from '../../support/index.js';
import type { JudgingPeer, Verdict } from '../api/outputs.js';
import type { Settings } from '../scenario/definition.js';
import { labelled, RANGES, toInteger } from '../scenario/values.js';
import { incomplete, RIGHT, wrong } from './judges.js';

const STEP_KINDS = ['send', 'expect', 'waitCycles'];
const MAX_FRAME_BYTES = 1514;
/** Bounds the state under a flood. The fault-free run is judged by as many of its first frames. */
const MAX_REMEMBERED = 4096;

type Step = { readonly send: Uint8Array } | { readonly expect: RegExp } | { readonly waitCycles: number };

interface ScriptState {
  step: number;
  /** A digest of each different frame. */
  received: Set<string>;
}

function hexDigits(value: unknown, pattern: RegExp): string {
  const digits = typeof value === 'string' ? value.replace(/[\s:]/g, '').toLowerCase() : '';
  if (!pattern.test(digits)) throw new InputError('expected a frame as pairs of hex digits, in quotes');
  if (digits.length > 2 * MAX_FRAME_BYTES) throw new InputError(`a frame has at most ${MAX_FRAME_BYTES} bytes`);
  return digits;
}

function parseStep(step: unknown): Step {
  const entries = typeof step === 'object' && step !== null ? Object.entries(step) : [];
  if (entries.length !== 1) throw new InputError(`a step has exactly one of ${STEP_KINDS.join(', ')}`);
  const [[kind, value]] = entries;
  if (kind === 'send') return { send: Buffer.from(hexDigits(value, /^([\da-f]{2})+$/), 'hex') };
  if (kind === 'expect') return { expect: new RegExp(`^${hexDigits(value, /^([\da-f?]{2})+$/).replaceAll('?', '.')}`) };
  if (kind === 'waitCycles') return { waitCycles: toInteger(value, RANGES.cycles) };
  throw unknownName('step', kind, STEP_KINDS);
}

export function scriptPeer(options: Settings): JudgingPeer<ScriptState> {
  const { steps: given = [], ...others } = options;
  const [stranger] = Object.keys(others);
  if (stranger !== undefined) throw unknownName('option', stranger, ['steps']);
  if (!Array.isArray(given)) throw new InputError('steps: expected a list');
  const steps = given.map((step, index) => labelled(`steps[${index}]`, () => parseStep(step)));

  function playFrom(first: number, state: ScriptState, link: PeerLink): void {
    for (state.step = first; state.step < steps.length; state.step++) {
      const step = steps[state.step];
      if ('waitCycles' in step) link.setTimer(step.waitCycles, state.step);
      if (!('send' in step)) return;
      link.send(step.send);
    }
  }

  return {
    createState: () => ({ step: 0, received: new Set() }),
    start: (state, link) => playFrom(0, state, link),
    timer: (state, step, link) => playFrom(step + 1, state, link),

    receive(state: ScriptState, frame: Uint8Array, link: PeerLink): void {
      if (state.received.size < MAX_REMEMBERED) state.received.add(createHash('sha256').update(frame).digest('base64'));
      const step = steps[state.step] as Step | undefined;
      if (step && 'expect' in step && step.expect.test(Buffer.from(frame).toString('hex')))
        playFrom(state.step + 1, state, link);
    },

    judge({ received }: ScriptState, golden: ScriptState): Verdict {
      const strangers = [...received].filter((digest) => !golden.received.has(digest)).length;
      if (strangers > 0) return wrong(`${strangers} frames are not among those of the fault-free run`);
      return received.size < golden.received.size
        ? incomplete(`${received.size} of ${golden.received.size} frames`)
        : RIGHT;
    },
  };
}
