// LZSS. Each round makes up a text, packs and unpacks it, and reports the packed size and a digest of both results.
//
// A packed item is a byte below 128, which stands for itself, or a match: 128 + 8 × (length − 3) + the high three bits
// of the distance, and then its low byte.

import { alignUp, Line, printLine, program, sleep, zeroWords } from '../lib/index';
import { orDefault } from './parts/arguments';
import { FIRST_DIGEST, mixWords, Random } from './parts/data';

const TEXT_BYTES = 1024;
const MATCH = 0x80;
const MIN_MATCH = 3;
const MAX_MATCH = 18;
const HASH_SLOTS = 256;
const SPACE = 32;
const DEFAULT_ROUNDS = 4;

const WORDS = table<string>([
  'a',
  'bit',
  'flips',
  'in',
  'the',
  'kernel',
  'and',
  'every',
  'domain',
  'goes',
  'on',
  'while',
  'one',
  'hart',
  'recovers',
  'memory',
]);

const text = array<u32>(TEXT_BYTES / 4);
const packed = array<u32>(TEXT_BYTES / 4);
const unpacked = array<u32>(TEXT_BYTES / 4);
/** Where three bytes with each hash were last seen. */
const lastSeen = array<u32>(HASH_SLOTS);

function bytesOf(words: Pointer<u32>): Pointer<u8> {
  return fromAddress<Pointer<u8>>(addressOf(words));
}

function compose(random: Random, target: Pointer<u8>): void {
  let letter = addressOf(WORDS[0]);
  for (let at: u32 = 0; at < TEXT_BYTES; at++) {
    const byte = load8(letter++);
    target[at] = byte === 0 ? SPACE : byte;
    if (byte === 0) letter = addressOf(WORDS[random.below(WORDS.length)]);
  }
}

function matchLength(source: Pointer<u8>, earlier: u32, at: u32): u32 {
  let length: u32 = 0;
  while (length < MAX_MATCH && at + length < TEXT_BYTES && source[earlier + length] === source[at + length]) length++;
  return length;
}

function pack(source: Pointer<u8>, target: Pointer<u8>): u32 {
  zeroWords(addressOf(lastSeen), HASH_SLOTS * 4);
  let size: u32 = 0;
  for (let at: u32 = 0; at < TEXT_BYTES;) {
    let length: u32 = 0;
    let distance: u32 = 0;
    if (at + MIN_MATCH <= TEXT_BYTES) {
      const slot = (u32(source[at]) * 961 + u32(source[at + 1]) * 31 + u32(source[at + 2])) % HASH_SLOTS;
      distance = at - lastSeen[slot];
      lastSeen[slot] = at;
      if (distance > 0) length = matchLength(source, at - distance, at);
    }
    if (length < MIN_MATCH) {
      target[size++] = source[at++];
    } else {
      target[size++] = MATCH | ((length - MIN_MATCH) << 3) | (distance >> 8);
      target[size++] = distance;
      at += length;
    }
  }
  for (let at = size; at < alignUp(size, 4); at++) target[at] = 0;
  return size;
}

function unpack(source: Pointer<u8>, size: u32, target: Pointer<u8>): void {
  let to: u32 = 0;
  for (let at: u32 = 0; at < size;) {
    const item = u32(source[at++]);
    if (item < MATCH) {
      target[to++] = item;
    } else {
      const distance = ((item & 7) << 8) | u32(source[at++]);
      for (const end = to + ((item - MATCH) >> 3) + MIN_MATCH; to < end; to++) target[to] = target[to - distance];
    }
  }
}

function main(seed: u32, rounds: u32, pauseMicroseconds: u32): i32 {
  const random = onStack(new Random(seed));
  const line = onStack(new Line());
  for (let left = orDefault(rounds, DEFAULT_ROUNDS); left > 0; left--) {
    compose(random, bytesOf(text));
    const size = pack(bytesOf(text), bytesOf(packed));
    unpack(bytesOf(packed), size, bytesOf(unpacked));
    line
      .clear()
      .text('packed ')
      .decimal(size)
      .text(' ')
      .hex(mixWords(FIRST_DIGEST, addressOf(packed), size));
    line.text(' text ').hex(mixWords(FIRST_DIGEST, addressOf(text), TEXT_BYTES));
    printLine(line.text(' unpacked ').hex(mixWords(FIRST_DIGEST, addressOf(unpacked), TEXT_BYTES)));
    if (left > 1 && pauseMicroseconds > 0) sleep(pauseMicroseconds);
  }
  return 0;
}

program.register(main);
