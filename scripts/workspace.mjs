// Behind the npm scripts that users run: installs and builds with nothing but Node and npm.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

const root = join(import.meta.dirname, '..');
const { packageManager } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const STDOUT = 1;
const STDERR = 2;

function run(command, args, output) {
  const { status, error } = spawnSync(command, args, {
    cwd: root,
    stdio: ['inherit', output, 'inherit'],
    env: { ...process.env, TURBO_TELEMETRY_DISABLED: '1' },
    shell: process.platform === 'win32' && command === 'npx',
  });
  if (error) console.error(`Cannot run ${command}: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

// Through npx and not Corepack, because turbo has to find pnpm on the PATH.
const pnpm = (args, output = STDERR) => run('npx', ['--yes', packageManager, ...args], output);
const build = (...more) => pnpm(['exec', 'turbo', 'run', 'build', ...more, '--output-logs=errors-only']);
const faultline = (args) => run(process.execPath, ['apps/runner/bin/faultline.js', ...args], STDOUT);

/** One plugin against the bare kernel, and then the faults that it takes a combination to survive. */
const DEMOS = [
  'compare platform/smp --faults core --where user --with none --with csr --samples 200',
  'compare platform/smp --faults core --where system --with none --with csr --with csr,gop,mossca,mpd,quest-v,rehype --samples 100',
];

const tasks = {
  build: () => build(),
  tarballs() {
    build('build:types');
    pnpm(['--recursive', '--filter', '@faultline/*', 'pack', '--pack-destination', 'tarballs']);
  },
  // One package at a time: each Vitest run already uses every core.
  test: () => pnpm(['exec', 'turbo', 'run', 'test', '--concurrency=1', '--continue'], STDOUT),
  start(args) {
    build();
    if (args.length > 0) return faultline(args);
    for (const demo of DEMOS) {
      console.log(`\n$ faultline ${demo}`);
      faultline(demo.split(' '));
    }
  },
};

const [task, ...args] = process.argv.slice(2);
pnpm(['install', '--frozen-lockfile']);
tasks[task](args);
