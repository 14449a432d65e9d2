import { closeSync, fstatSync, openSync, readSync, constants } from 'node:fs';
import { InputError } from './input-error.js';
import { formatSize } from './numbers.js';

export const MAX_TEXT_BYTES = 1 << 20;
const CHUNK_BYTES = 1 << 16;

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: 'no such file',
  ENOTDIR: 'no such file',
  EACCES: 'permission denied',
  EISDIR: 'it is a folder',
  ENAMETOOLONG: 'the name is too long',
  ELOOP: 'its symbolic links form a loop',
};

/**
 * The bytes of a file that the user named. `what` says what it is for, as in "disk image". Pipes work too, and
 * reading stops at the limit, so an endless one is refused quickly.
 */
export function readInputFile(path: string, what: string, maxBytes: number): Uint8Array {
  const refusal = (reason: string): InputError => new InputError(`cannot read the ${what} ${path}: ${reason}`);
  const tooLarge = (): InputError => refusal(`it is larger than the limit of ${formatSize(maxBytes)}`);
  let file: number | undefined;
  try {
    file = openSync(path, constants.O_RDONLY);
    const { size } = fstatSync(file);
    if (size > maxBytes) throw tooLarge();
    const chunks: Uint8Array[] = [];
    for (let total = 0; ;) {
      const chunk = new Uint8Array(Math.max(size - total, CHUNK_BYTES));
      const read = readSync(file, chunk);
      if (read === 0) return joinBytes(chunks);
      if ((total += read) > maxBytes) throw tooLarge();
      chunks.push(chunk.subarray(0, read));
    }
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw code === undefined ? error : refusal(REASONS[code] ?? message);
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

/** One array with a buffer of its own, so that it can be sent to a worker without its neighbours. */
export function joinBytes(parts: readonly Uint8Array[]): Uint8Array {
  const joined = new Uint8Array(parts.reduce((total, part) => total + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    joined.set(part, offset);
    offset += part.length;
  }
  return joined;
}

/** Our formats begin with ASCII, so without a byte-order mark a zero byte among the first two means UTF-16. */
function encodingOf([first, second, third, fourth]: Uint8Array): string {
  if (first === 0xff && second === 0xfe) return third === 0 && fourth === 0 ? 'utf-32' : 'utf-16le';
  if (first === 0 && second === 0 && third === 0xfe && fourth === 0xff) return 'utf-32';
  if (first === 0xfe && second === 0xff) return 'utf-16be';
  if (first === 0 && second > 0) return 'utf-16be';
  if (first > 0 && second === 0) return 'utf-16le';
  return 'utf-8';
}

/**
 * Text as editors save it: UTF-8 or UTF-16, with or without a byte-order mark. Every kind of line end becomes `\n`.
 * A legacy code page cannot be told from its bytes, so it is refused, except in `#` comments, where it does no harm.
 * `name` begins each error message.
 */
export function decodeText(bytes: Uint8Array, name: string): string {
  const encoding = encodingOf(bytes);
  if (encoding === 'utf-32') throw new InputError(`${name}: the file is UTF-32; save it as UTF-8`);
  const text = new TextDecoder(encoding)
    .decode(bytes)
    .replace(/^\uFEFF+/, '')
    .replace(/\r+\n|\r/g, '\n');
  // DOS tools end a file with Ctrl-Z.
  const lines = (text.endsWith('\x1a') ? text.slice(0, -1) : text).split('\n');
  lines.forEach((line, index) => {
    if (line.includes('\0')) throw new InputError(`${name}:${index + 1}: this is binary data, not text`);
    if (line.includes('\uFFFD') && line.replace(/(^|\s)#.*/, '').includes('\uFFFD')) {
      throw new InputError(
        `${name}:${index + 1}: this line is not valid ${encoding.toUpperCase()}; save the file as UTF-8`,
      );
    }
  });
  return lines.join('\n');
}

/** Reads and decodes a text file that the user named. */
export function readTextFile(path: string, what: string, maxBytes = MAX_TEXT_BYTES): string {
  return decodeText(readInputFile(path, what, maxBytes), path);
}
