import { createRequire } from 'node:module';
import type TypeScript from 'typescript';

export type { default as TS } from 'typescript';

/** Loaded with `require`, which is 0.3 s faster than `import`. */
export const ts = createRequire(import.meta.url)('typescript') as typeof TypeScript;
