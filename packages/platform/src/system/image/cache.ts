// Compiled programs and checked scenarios on disk. An entry's name is the hash of the request. It holds the hash of
// every source file that was read, and counts only while they all still match. Entries are renamed into place and begin
// with their own hash, so concurrent writers and damaged files cost a compilation and nothing else.

import { createHash, randomUUID } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';

const DIGEST_BYTES = 32;
const MAX_CACHE_BYTES = 256 << 20;
/** Small entries count as this much, which bounds their number. */
const LEAST_ENTRY_BYTES = 32 << 10;
/** Only files of this form are ever removed, whatever else the folder holds. */
const OWN_FILE = /^[\da-f]{64}\.(program|scenario)(\.[\da-f-]+)?$/;

/** The hash of each file's content, by its path. */
export type FileHashes = Readonly<Record<string, string>>;

export function sha256(content: string | Uint8Array): string {
  return createHash('sha256').update(content).digest('hex');
}

export function defaultCacheFolder(): string {
  const { FAULTLINE_CACHE, XDG_CACHE_HOME } = process.env;
  return FAULTLINE_CACHE || join(XDG_CACHE_HOME || join(homedir(), '.cache'), 'faultline');
}

/** Reads each file once, so it serves one build. */
export class FileHasher {
  private readonly hashes = new Map<string, string>();

  hash(path: string): string {
    let hash = this.hashes.get(path);
    if (hash === undefined) {
      try {
        hash = sha256(readFileSync(path));
      } catch {
        hash = 'unreadable';
      }
      this.hashes.set(path, hash);
    }
    return hash;
  }

  hashAll(paths: readonly string[]): FileHashes {
    return Object.fromEntries(paths.map((path) => [path, this.hash(path)]));
  }

  matches(files: FileHashes): boolean {
    return Object.entries(files).every(([path, hash]) => this.hash(path) === hash);
  }
}

export class DiskCache<Value> {
  constructor(
    private readonly folder: string,
    private readonly kind: 'program' | 'scenario',
  ) {}

  read(key: string, hasher: FileHasher): Value | undefined {
    try {
      const entry = readFileSync(this.pathOf(key));
      const payload = entry.subarray(DIGEST_BYTES);
      if (entry.toString('hex', 0, DIGEST_BYTES) !== sha256(payload)) return undefined;
      const { files, value } = deserialize(payload) as { files: FileHashes; value: Value };
      if (!hasher.matches(files)) return undefined;
      this.markUsed(key);
      return value;
    } catch {
      return undefined;
    }
  }

  /** False where the folder cannot be written. */
  write(entries: ReadonlyMap<string, Value>, files: FileHashes): boolean {
    try {
      mkdirSync(this.folder, { recursive: true });
      for (const [key, value] of entries) {
        const payload = serialize({ files, value });
        const temporary = `${this.pathOf(key)}.${randomUUID()}`;
        writeFileSync(temporary, Buffer.concat([Buffer.from(sha256(payload), 'hex'), payload]));
        renameSync(temporary, this.pathOf(key));
      }
      this.evictOldest();
      return true;
    } catch {
      return false;
    }
  }

  private pathOf(key: string): string {
    return join(this.folder, `${key}.${this.kind}`);
  }

  private markUsed(key: string): void {
    try {
      utimesSync(this.pathOf(key), new Date(), new Date());
    } catch {
      // A folder that cannot be written still serves.
    }
  }

  private evictOldest(): void {
    const entries = readdirSync(this.folder)
      .filter((name) => OWN_FILE.test(name))
      .flatMap((name) => {
        const stats = statSync(join(this.folder, name), { throwIfNoEntry: false });
        return stats ? { name, size: Math.max(stats.size, LEAST_ENTRY_BYTES), time: stats.mtimeMs } : [];
      });
    let total = 0;
    for (const { name, size } of entries.sort((a, b) => b.time - a.time)) {
      if ((total += size) > MAX_CACHE_BYTES) rmSync(join(this.folder, name), { force: true });
    }
  }
}
