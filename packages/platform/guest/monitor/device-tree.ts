// Just enough of the flattened device tree format to find a property.

import { alignUp, sameText } from '../common/index';

const MAGIC = 0xd00d_feed;
const STRUCTURE_OFFSET = 8;
const STRINGS_OFFSET = 12;

const enum Token {
  BeginNode = 1,
  Property = 3,
  End = 9,
}

export function loadBigEndian(address: u32): u32 {
  const word = load32(address);
  return (word << 24) | ((word & 0xff00) << 8) | ((word >> 8) & 0xff00) | (word >> 24);
}

/** The address of the value of the first property with this name, or 0. */
export function findProperty(tree: u32, name: string): u32 {
  if (tree === 0 || loadBigEndian(tree) !== MAGIC) return 0;
  const strings = tree + loadBigEndian(tree + STRINGS_OFFSET);
  let at = tree + loadBigEndian(tree + STRUCTURE_OFFSET);
  for (;;) {
    const token = loadBigEndian(at);
    at += 4;
    if (token === Token.End) return 0;
    if (token === Token.BeginNode) {
      while (load8(at) !== 0) at++;
      at = alignUp(at + 1, 4);
    } else if (token === Token.Property) {
      if (sameText(strings + loadBigEndian(at + 4), addressOf(name))) return at + 8;
      at = alignUp(at + 8 + loadBigEndian(at), 4);
    }
  }
}
