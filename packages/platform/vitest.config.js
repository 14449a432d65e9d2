import { defineConfig } from 'vitest/config';
import shared from '../../vitest.shared.js';

/** It replaces a module, so it needs a process of its own. */
const MOCKING = ['src/system/image/compile.test.ts'];

export default defineConfig({
  test: {
    maxWorkers: shared.test.maxWorkers,
    projects: [
      { test: { ...shared.test, name: 'shared', exclude: MOCKING } },
      { test: { ...shared.test, name: 'isolated', include: MOCKING, isolate: true } },
    ],
  },
});
