// How TypeScript finds and reads guest modules.
import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { guestDirectory } from '../guest-directory.js';
import { ts, type TS } from './typescript.js';

const GUEST_PREFIX = '@faultline/platform/guest/';

/** As `guest/tsconfig.json`, less the checks of style, and with only as much library as the language needs. */
export const COMPILER_OPTIONS: TS.CompilerOptions = {
  target: ts.ScriptTarget.ES2022,
  lib: ['lib.es5.d.ts', 'lib.es2015.iterable.d.ts'],
  module: ts.ModuleKind.Preserve,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  moduleDetection: ts.ModuleDetectionKind.Force,
  allowImportingTsExtensions: true,
  types: [],
  strict: true,
  noEmit: true,
  skipLibCheck: true,
};

/** One name for a file, however it was reached. */
export function canonicalPath(file: string): string {
  return existsSync(file) ? realpathSync(file) : resolve(file);
}

function manifestName(file: string): string | undefined {
  try {
    const { name } = JSON.parse(readFileSync(file, 'utf8')) as { name?: unknown };
    return typeof name === 'string' ? name : undefined;
  } catch {
    return undefined;
  }
}

/** The file's package and its path in there, or its bare name outside any package. */
export function packagePath(file: string): string {
  for (let folder = dirname(file); folder !== dirname(folder); folder = dirname(folder)) {
    const manifest = join(folder, 'package.json');
    const name = existsSync(manifest) ? manifestName(manifest) : undefined;
    if (name) return `${name}/${relative(folder, file).replaceAll('\\', '/')}`;
  }
  return basename(file);
}

export function createHost(virtualFiles: ReadonlyMap<string, string>, packages: readonly string[]): TS.CompilerHost {
  const host = ts.createCompilerHost(COMPILER_OPTIONS, true);
  const guest = guestDirectory();
  host.jsDocParsingMode = ts.JSDocParsingMode.ParseNone;
  host.fileExists = (file) => virtualFiles.has(resolve(file)) || ts.sys.fileExists(file);
  host.readFile = (file) => virtualFiles.get(resolve(file)) ?? ts.sys.readFile(file);

  // A package can import itself by its name, so asking from inside each finds it.
  const findInPackage = (specifier: string, importer: string): string | undefined => {
    for (const from of [importer, ...packages.map((folder) => join(folder, 'package.json'))]) {
      const { resolvedModule } = ts.resolveModuleName(specifier, from, COMPILER_OPTIONS, host);
      if (resolvedModule) return resolvedModule.resolvedFileName;
    }
    return undefined;
  };
  const find = (specifier: string, importer: string): string | undefined => {
    const inGuest = specifier.startsWith(GUEST_PREFIX);
    if (!inGuest && !/^[./]/.test(specifier)) return findInPackage(specifier, importer);
    const path = inGuest ? join(guest, specifier.slice(GUEST_PREFIX.length)) : resolve(dirname(importer), specifier);
    return [`${path.replace(/\.[jt]s$/, '')}.ts`, join(path, 'index.ts')].find(host.fileExists);
  };
  host.resolveModuleNameLiterals = (literals, importer) =>
    literals.map(({ text }) => {
      const file = find(text, importer);
      return {
        resolvedModule: file ? { resolvedFileName: canonicalPath(file), extension: ts.Extension.Ts } : undefined,
      };
    });
  return host;
}
