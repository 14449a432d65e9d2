import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['{src,test}/**/*.test.ts'],
    maxWorkers: '100%',
    // Generous, because a test may compile an image on a loaded machine. No test measures time.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    // Built workspace packages run as Node loads them: Vitest's module wrappers slow the emulator down.
    server: { deps: { external: [/\/dist\//] } },
  },
});
