import { defineConfig } from 'tsup';

/** The build of a package's host half. Type declarations come from `tsc`, in the `build:types` task. */
export function hostBuild(entry) {
  return defineConfig({
    entry,
    format: 'esm',
    target: 'node20',
    splitting: true,
    sourcemap: true,
    clean: true,
    silent: true,
  });
}
