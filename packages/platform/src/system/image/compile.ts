// Compiles the programs of an image. Equal requests are compiled once, and TypeScript is loaded only on a miss.

import { existsSync, readdirSync, statSync } from 'node:fs';
import { dirname, extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { loadSources, type Program, type ProgramRequest, type Sources } from '../../compiler/index.js';
import { defaultCacheFolder, DiskCache, FileHasher, type FileHashes, sha256 } from './cache.js';

/** How long checked sources are kept for the next image, such as the next of a comparison. They take much memory. */
const KEEP_SOURCES_MS = 5000;

export interface ProgramJob {
  readonly request: ProgramRequest;
  /** The host modules that made its transforms, and the data that they had. `undefined` for a plugin that is no package. */
  readonly transformers: readonly { readonly module: string | undefined; readonly input: unknown }[];
}

interface LoadedSources {
  readonly sources: Sources;
  /** Absent if a file changed while they were read. */
  readonly files?: FileHashes;
}

let kept: LoadedSources | undefined;
let expiry: NodeJS.Timeout | undefined;

/** Stands for the code of a module and of the siblings and descendants that it may import. */
function codeHash(module: string, hasher: FileHasher, folder = dirname(module)): string {
  const hashes = readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory())
      return entry.name === 'node_modules' || entry.name.startsWith('.') ? [] : codeHash(module, hasher, path);
    return extname(path) === extname(module) ? hasher.hash(path) : [];
  });
  return sha256(hashes.sort().join());
}

/**
 * In the source tree the compiler has a folder of its own. In the build its entry point imports chunks that are named
 * by their content, so that one file stands for it all.
 */
function compilerHash(hasher: FileHasher): string {
  const here = fileURLToPath(import.meta.url);
  if (extname(here) === '.ts') return codeHash(join(dirname(here), '..', '..', 'compiler', 'index.ts'), hasher);
  const entry = join(dirname(here), 'compiler.js');
  return existsSync(entry) ? hasher.hash(entry) : codeHash(here, hasher);
}

async function sourcesFor(
  requests: readonly ProgramRequest[],
  packages: readonly string[],
  hasher: FileHasher,
  startMs: number,
): Promise<LoadedSources> {
  const wanted = [
    ...new Set(requests.flatMap(({ entry, roots = [] }) => [entry, ...roots.map(({ file }) => file)])),
  ].sort();
  const { files } = kept ?? {};
  if (!kept || !files || !wanted.every((file) => file in files) || !hasher.matches(files)) {
    kept = undefined;
    const sources = await loadSources(wanted, { packages });
    const hashes = hasher.hashAll(sources.files);
    const settled = sources.files.every(
      (file) => (statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? Infinity) <= startMs + 1,
    );
    kept = { sources, files: settled ? hashes : undefined };
  }
  return kept;
}

/** One program for each job, in order. Any module may import from the folders of `packages`. */
export async function compilePrograms(
  jobs: readonly ProgramJob[],
  cacheFolder: string | false = defaultCacheFolder(),
  packages: readonly string[] = [],
): Promise<{ programs: Program[]; warnings: string[] }> {
  const startMs = Date.now();
  const hasher = new FileHasher();
  const cache = cacheFolder === false ? undefined : new DiskCache<Program>(cacheFolder, 'program');
  const compiler = [compilerHash(hasher), process.versions.v8];
  const keys = jobs.map(({ request, transformers }) => {
    const makers = transformers.map(({ module, input }) => [module && codeHash(module, hasher), input]);
    return sha256(
      JSON.stringify([compiler, { ...request, transforms: request.transforms?.map(({ owner }) => owner) }, makers]),
    );
  });
  const distinct = new Map(keys.map((key, index) => [key, jobs[index]]));
  const isCacheable = ({ transformers }: ProgramJob): boolean =>
    transformers.every(({ module }) => module !== undefined);

  const programs = new Map<string, Program | undefined>();
  for (const [key, job] of distinct) programs.set(key, isCacheable(job) ? cache?.read(key, hasher) : undefined);
  const missed = [...distinct].filter(([key]) => !programs.get(key));
  const warnings: string[] = [];
  if (missed.length > 0) {
    clearTimeout(expiry);
    const { sources, files } = await sourcesFor(
      missed.map(([, { request }]) => request),
      packages,
      hasher,
      startMs,
    );
    const fresh = new Map<string, Program>();
    try {
      for (const [key, job] of missed) {
        const program = sources.compile(job.request);
        programs.set(key, program);
        if (isCacheable(job)) fresh.set(key, program);
      }
    } finally {
      expiry = setTimeout(() => (kept = undefined), KEEP_SOURCES_MS).unref();
    }
    if (files && cache?.write(fresh, files) === false) {
      warnings.push(
        `cannot write to ${cacheFolder}, so every build compiles again; FAULTLINE_CACHE names another folder`,
      );
    }
  }
  const ordered = keys.map((key) => programs.get(key) as Program);
  return {
    programs: ordered,
    warnings: [...new Set([...warnings, ...ordered.flatMap((program) => program.warnings)])],
  };
}
