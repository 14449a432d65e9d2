import { readdirSync, readFileSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { scratchFolder } from '../../../../../testing/scratch.js';
import { compilePrograms } from './compile.js';

const compiled = vi.hoisted(() => ({ count: 0 }));
vi.mock('../../compiler/index.js', async (original) => {
  const compiler = await original();
  async function loadSources(files) {
    const sources = await compiler.loadSources(files);
    return { files: sources.files, compile: (request) => (compiled.count++, sources.compile(request)) };
  }
  return { ...compiler, loadSources };
});

function project() {
  const folder = scratchFolder({
    'main.ts': "import { VALUE } from './value';\nexport function start(): u32 { return VALUE + option<u32>('more'); }",
    'value.ts': 'export const VALUE = 1;',
  });
  const cache = join(folder, 'cache');
  const job = (more) => ({
    request: { entry: join(folder, 'main.ts'), baseAddress: 0, options: { more } },
    transformers: [],
  });
  async function build(options = [0], where = cache) {
    compiled.count = 0;
    const { programs, warnings } = await compilePrograms(options.map(job), where);
    return { count: compiled.count, code: Buffer.from(programs[0].sections.text.bytes).toString('hex'), warnings };
  }
  return { folder, cache, build };
}

test('equal requests compile once, and a second build compiles only what is new', async () => {
  const { build } = project();
  const first = await build([0, 5, 0]);
  expect(first.count).toBe(2);
  expect(await build([0, 5])).toEqual({ ...first, count: 0 });
  expect((await build([0, 6])).count).toBe(1);
});

test('a change in an imported file is noticed', async () => {
  const { folder, build } = project();
  const { code } = await build();
  writeFileSync(join(folder, 'value.ts'), 'export const VALUE = 2;');
  expect((await build()).code).not.toBe(code);
});

test('a damaged or cut entry is compiled again, and mended', async () => {
  const { cache, build } = project();
  const first = await build();
  const entry = join(cache, readdirSync(cache)[0]);
  const bytes = readFileSync(entry);
  for (const damaged of [
    bytes.subarray(0, 100),
    Buffer.alloc(0),
    bytes.map((byte, at) => (at === bytes.length - 9 ? ~byte : byte)),
  ]) {
    writeFileSync(entry, damaged);
    expect(await build()).toEqual(first);
    expect((await build()).count).toBe(0);
  }
});

test('a hit makes an entry young again, so that it is the last to be evicted', async () => {
  const { cache, build } = project();
  await build();
  const entry = join(cache, readdirSync(cache)[0]);
  utimesSync(entry, 1, 1);
  await build();
  expect(statSync(entry).mtimeMs).toBeGreaterThan(1000);
});

test('builds at the same time agree, and leave one entry', async () => {
  const { cache, build } = project();
  const codes = (await Promise.all([build(), build(), build()])).map(({ code }) => code);
  expect([new Set(codes).size, readdirSync(cache).length]).toEqual([1, 1]);
});

test('a cache that cannot be written costs a warning', async () => {
  const { folder, build } = project();
  expect((await build([0], join(folder, 'main.ts/cache'))).warnings).toEqual([
    expect.stringContaining('FAULTLINE_CACHE'),
  ]);
});
