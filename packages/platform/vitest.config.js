import { defineConfig } from 'vitest/config';
import shared from '../../vitest.shared.js';

/** It replaces a module, so it needs a process of its own. */
const MOCKING = ['src/system/image/compile.test.ts'];

// The other files share processes, and with them a loaded TypeScript and V8's optimised code.
export default defineConfig({
  test: {
    maxWorkers: shared.test.maxWorkers,
    projects: [
      { test: { ...shared.test, name: 'shared', exclude: MOCKING, isolate: false } },
      { test: { ...shared.test, name: 'isolated', include: MOCKING } },
    ],
  },
});
