// A packed image is a magic word with the format's version, the length of a JSON header, the header, and then the
// program and each file, whose lengths the header gives.

import { createHash } from 'node:crypto';
import { InputError, joinBytes } from '../../support/index.js';
import type { SystemImage } from '../api/image.js';

const MAGIC = 'FLIMAGE1';
const LENGTH_BYTES = 4;

type Unsealed = Omit<SystemImage, 'hash'>;

function sortedKeys(_key: string, value: unknown): unknown {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}

function filesOf({ files }: Unsealed): [string, Uint8Array][] {
  return Object.entries(files).sort(([a], [b]) => (a < b ? -1 : 1));
}

function hashOf(image: Unsealed): string {
  const { platformVersion, scenario, plugins, layout, program } = image;
  const lengths = [program.length, ...filesOf(image).map(([name, bytes]) => [name, bytes.length])];
  // The order of keys in a scenario file means nothing. The layout is large, and always made in one order.
  const hash = createHash('sha256').update(JSON.stringify([platformVersion, scenario, plugins, lengths], sortedKeys));
  hash.update(JSON.stringify(layout ?? null)).update(program);
  for (const [, bytes] of filesOf(image)) hash.update(bytes);
  return hash.digest('hex');
}

export function sealImage(image: Unsealed): SystemImage {
  return { ...image, hash: hashOf(image) };
}

/** The image as one array of bytes. */
export function packImage(image: SystemImage): Uint8Array {
  const files = filesOf(image);
  const lengths = { program: image.program.length, files: files.map(([name, bytes]) => [name, bytes.length]) };
  const header = Buffer.from(JSON.stringify({ ...image, ...lengths }));
  const length = Buffer.alloc(LENGTH_BYTES);
  length.writeUInt32LE(header.length);
  return joinBytes([Buffer.from(MAGIC), length, header, image.program, ...files.map(([, bytes]) => bytes)]);
}

/** Throws an `InputError` unless the content has the hash that it claims. */
export function unpackImage(bytes: Uint8Array): SystemImage {
  let offset = 0;
  const take = (length: number): Buffer => Buffer.from(bytes.subarray(offset, (offset += length)));
  if (take(MAGIC.length).toString() !== MAGIC)
    throw new InputError('this is not an image, or it comes from a later release');
  try {
    const header = JSON.parse(take(take(LENGTH_BYTES).readUInt32LE()).toString());
    const program = new Uint8Array(take(header.program));
    const files = header.files.map(([name, length]: [string, number]) => [name, new Uint8Array(take(length))]);
    const image: SystemImage = { ...header, program, files: Object.fromEntries(files) };
    if (hashOf(image) === image.hash) return image;
  } catch {
    // A header that cannot be read is damage like any other.
  }
  throw new InputError('the image is damaged: its content does not match its hash');
}
