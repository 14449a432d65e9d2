import {
  accessSync,
  closeSync,
  constants,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { dirname, resolve, sep } from 'node:path';
import { InputError } from '@faultline/platform/support';
import { codeOf, EnvironmentError, messageOf } from '../errors.js';

export type Chunk = string | Uint8Array;

const STANDARD_OUTPUT = '-';
const STDOUT_FD = 1;
const FULL_PIPE_WAIT_MS = 5;

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: 'its folder does not exist',
  ENOTDIR: 'its folder does not exist',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EROFS: 'the file system is read-only',
  EISDIR: 'it is a folder',
  ENAMETOOLONG: 'the name is too long',
};

function explain(error: unknown, path: string): unknown {
  const code = codeOf(error);
  if (code === undefined) return error;
  if (code in REASONS) return new InputError(`cannot write ${path}: ${REASONS[code]}`);
  return new EnvironmentError(`cannot write ${path}: ${code === 'ENOSPC' ? 'the disk is full' : messageOf(error)}`);
}

export function isStandardOutput(path?: string): boolean {
  return path === STANDARD_OUTPUT || path === '/dev/stdout';
}

/** Equal for two names of one file, also through links. */
function identity(path: string): string {
  try {
    const { dev, ino } = statSync(path, { bigint: true });
    return `${dev}:${ino}`;
  } catch {
    return resolve(path);
  }
}

/** Refuses, before any work is done, outputs that could not be written or would replace an input or each other. */
export function checkOutputs(outputs: readonly (string | undefined)[], inputs: readonly (string | undefined)[]): void {
  const taken = new Set(inputs.filter((path) => path !== undefined).map(identity));
  for (const path of outputs) {
    if (path === undefined || isStandardOutput(path)) continue;
    if (path === '') throw new InputError('the name of an output file is empty');
    try {
      const existing = statSync(path, { throwIfNoEntry: false });
      if (existing?.isDirectory() || path.endsWith(sep))
        throw new InputError(`cannot write ${path}: it names a folder, and not a file`);
      if (existing) accessSync(path, constants.W_OK);
      if (existing && !existing.isFile()) continue;
      // Even a file that exists is written through another beside it. The separator rules out a file as the folder.
      accessSync(dirname(existing ? realpathSync(path) : path) + sep, constants.W_OK);
    } catch (error) {
      throw explain(error, path);
    }
    if (taken.has(identity(path)))
      throw new InputError(`cannot write ${path}: this command also uses it for something else`);
    taken.add(identity(path));
  }
}

/** Waits for a slow reader, where `process.stdout` would keep all the rest in memory. */
function writeToStandardOutput(chunks: Iterable<Chunk>): void {
  for (const chunk of chunks) {
    for (let rest = Buffer.from(chunk); rest.length > 0;) {
      try {
        rest = rest.subarray(writeSync(STDOUT_FD, rest));
      } catch (error) {
        if (codeOf(error) === 'EPIPE') return;
        if (codeOf(error) !== 'EAGAIN') throw error;
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, FULL_PIPE_WAIT_MS);
      }
    }
  }
}

function writeChunks(path: string, chunks: Iterable<Chunk>): void {
  const file = openSync(path, 'w');
  try {
    for (const chunk of chunks) writeFileSync(file, chunk);
  } finally {
    closeSync(file);
  }
}

/** Writes beside the file and then renames, so a failure leaves what was there. A pipe or device is written directly. */
export function writeOutput(path: string, chunks: Iterable<Chunk>): void {
  try {
    if (isStandardOutput(path)) return writeToStandardOutput(chunks);
    const existing = statSync(path, { throwIfNoEntry: false });
    if (existing && !existing.isFile()) return writeChunks(path, chunks);
    const final = existing ? realpathSync(path) : path;
    const partial = `${final}.${process.pid}.partial`;
    try {
      writeChunks(partial, chunks);
      renameSync(partial, final);
    } finally {
      rmSync(partial, { force: true });
    }
  } catch (error) {
    throw explain(error, path);
  }
}
