import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['{src,test}/**/*.test.ts'],
    maxWorkers: '100%',
    // Files share a process, and with it a loaded TypeScript, the systems that they build and V8's optimised code.
    isolate: false,
    // V8 optimises nearly every translation at once, which takes longer than most tests run. Commands that tests start
    // in a process of their own keep the optimiser.
    execArgv: ['--liftoff-only', '--min-semi-space-size=32'],
    // Generous, because a test may compile an image on a loaded machine. No test measures time.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    // Built workspace packages run as Node loads them: Vitest's module wrappers slow the emulator down.
    server: { deps: { external: [/\/dist\//] } },
  },
});
