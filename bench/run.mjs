// `pnpm bench [NAME…]` runs every `NAME.bench.mjs` here, or the named ones. Each default-exports an async function that
// takes a scratch folder and returns rows of `{ work, measured, target, met }`.
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { cpus, loadavg, tmpdir } from 'node:os';
import { join } from 'node:path';

const SUFFIX = '.bench.mjs';
const known = readdirSync(import.meta.dirname)
  .filter((file) => file.endsWith(SUFFIX))
  .map((file) => file.slice(0, -SUFFIX.length));
const chosen = process.argv.length > 2 ? process.argv.slice(2) : known;
const unknown = chosen.find((name) => !known.includes(name));
if (unknown) {
  console.error(`unknown benchmark "${unknown}"; there are ${known.join(', ')}`);
  process.exit(2);
}

console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}, load ${loadavg()[0].toFixed(1)}`);
for (const name of chosen) {
  const folder = mkdtempSync(join(tmpdir(), 'faultline-bench-'));
  try {
    const { default: benchmark } = await import(`./${name}${SUFFIX}`);
    for (const { work, measured, target, met } of await benchmark(folder)) {
      console.log(`${work.padEnd(36)} ${measured}${target ? `   [target ${target}: ${met ? 'met' : 'MISSED'}]` : ''}`);
    }
  } catch (error) {
    console.error(`${name}: ${error.message}`);
    process.exitCode = 1;
  } finally {
    rmSync(folder, { recursive: true });
  }
}
