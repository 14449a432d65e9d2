// The seal of a pristine copy, which the monitor checks before it copies from it.

import type { Instance, LinkedImage } from '@faultline/platform/system';
import { SealFactor } from '../guest/protocol.js';

const WORD_BYTES = 4;

function hash(word: number, index: number): number {
  const mixed = Math.imul(word ^ Math.imul(index, SealFactor.Index), SealFactor.Word);
  return Math.imul(mixed ^ (mixed >>> 15), SealFactor.Word);
}

/** The words of a `SealField` record, over all that a microreboot reloads. */
export function sealOf(image: LinkedImage, { name }: Instance): number[] {
  const bytes = Buffer.from(image.contents(image.region(`${name}:pristine`)));
  const count = Math.floor((image.region(`${name}:bss`).start - image.region(`${name}:text`).start) / WORD_BYTES);
  let [parity, digest] = [0, 0];
  for (let index = 0; index < count; index++) {
    const word = bytes.readInt32LE(index * WORD_BYTES);
    parity ^= word;
    digest = (digest + hash(word, index)) | 0;
  }
  return [count, parity >>> 0, digest >>> 0];
}
