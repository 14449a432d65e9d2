import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import Database from 'libsql';
import { describe, expect, test } from 'vitest';
import { campaign, compare, merge, replay, report } from '../dist/index.js';
import { printing, timeless, Workspace } from './workspace.js';

const LINE = 'campaign tiny.elf --with saboteur --samples 640 --no-prune --db r.db';
const OPTIONS = { with: ['saboteur'], samples: 640, prune: false, jobs: 1 };

function store(here, name, options = {}) {
  return campaign('tiny.elf', { ...OPTIONS, cwd: here.folder, db: here.path(name), ...options });
}

async function contents(here, name) {
  const summary = await report(here.path(name), { jsonl: here.path('rows.jsonl') });
  return {
    summary: timeless(summary),
    rows: here
      .read('rows.jsonl')
      .trimEnd()
      .split('\n')
      .map((line) => JSON.parse(line)),
  };
}

async function expectResumes(here) {
  const { summary } = await contents(here, 'r.db');
  expect(summary.complete).toBe(false);
  expect(summary.samples).toBeGreaterThan(0);
  expect((await report(here.path('r.db'), { require: 'survivalRate>=0' })).requirements[0].met).toBe(false);
  const progress = [];
  const resumed = await store(here, 'r.db', { onProgress: ({ done }) => progress.push(done) });
  expect(progress[0]).toBe(summary.samples);
  expect(timeless(resumed)).toEqual(timeless(await store(here, 'unbroken.db')));
  expect(await contents(here, 'r.db')).toEqual(await contents(here, 'unbroken.db'));
}

describe('a campaign ends with the results of an unbroken run', () => {
  test('after Ctrl-C', async () => {
    const here = new Workspace();
    const { status, stderr } = await here.faultline(`${LINE} --jobs 1`, { SABOTAGE: 'SIGINT', SABOTAGE_AFTER: 100 });
    expect({ status, stderr }).toEqual({ status: 130, stderr: expect.stringContaining('the same command resumes') });
    await expectResumes(here);
  });

  test('after kill -9', async () => {
    const here = new Workspace();
    expect((await here.faultline(`${LINE} --jobs 1`, { SABOTAGE: 'SIGKILL', SABOTAGE_AFTER: 100 })).status).toBe(
      'SIGKILL',
    );
    await expectResumes(here);
  });

  test('after the disk filled up', async () => {
    const here = new Workspace();
    const { status, stderr } = await here.faultline(`${LINE} --jobs 1`, {}, [
      'bash',
      '-c',
      'ulimit -f 200; exec "$@"',
      'bash',
    ]);
    expect({ status, stderr }).toEqual({
      status: 3,
      stderr: expect.stringMatching(/^faultline: cannot write r\.db: the disk is full.*\n$/),
    });
    await expectResumes(here);
  });

  test('when a worker thread dies once', async () => {
    const here = new Workspace();
    const { status, stderr } = await here.faultline(`${LINE} --jobs 2`, { SABOTAGE: 'one-thread', SABOTAGE_AFTER: 50 });
    expect({ status, stderr }).toEqual({ status: 0, stderr: expect.stringContaining('its batch runs again') });
    await store(here, 'unbroken.db');
    expect(await contents(here, 'r.db')).toEqual(await contents(here, 'unbroken.db'));
  });
});

test('threads that keep dying end the campaign with an error', async () => {
  const { status, stderr } = await new Workspace().faultline(`${LINE} --jobs 2`, { SABOTAGE: 'every-thread' });
  expect({ status, stderr }).toEqual({ status: 3, stderr: expect.stringContaining('died 3 times on one batch') });
});

describe('refusals leave the file as it was', () => {
  test('of other settings and images', async () => {
    const here = new Workspace();
    await store(here, 'r.db');
    expect(readdirSync(here.folder).filter((name) => name.startsWith('r.db'))).toEqual(['r.db']);
    const before = here.bytes('r.db');
    await expect(store(here, 'r.db', { seed: 77 })).rejects.toThrow(/--seed: \d+ there, 77 here/);
    await expect(store(here, 'r.db', { samples: 5 })).rejects.toThrow('640 there, 5 here');
    await expect(store(here, 'r.db', { faults: 'mem' })).rejects.toThrow('--faults: reg there, mem here');
    await expect(store(here, 'r.db', { set: ['saboteur.level=2'] })).rejects.toThrow('the image is different');
    await expect(store(here, 'r.db', { shard: '1/2' })).rejects.toThrow('--shard 1/2');
    await expect(report(here.path('r.db'), { csv: here.path('r.db') })).rejects.toThrow('also uses it');
    expect(here.bytes('r.db').equals(before)).toBe(true);
  });

  test("of other programs' files, and of a later schema", async () => {
    const here = new Workspace();
    here.write('byte.db', 'x');
    new Database(here.path('other.db')).exec('CREATE TABLE notes (text)');
    await store(here, 'later.db', { samples: 1 });
    new Database(here.path('later.db')).exec('PRAGMA user_version = 99');
    const reasons = {
      'byte.db': 'not a Faultline database',
      'other.db': 'not a Faultline database',
      'later.db': 'schema version 99',
    };
    for (const [name, reason] of Object.entries(reasons)) {
      const before = here.bytes(name);
      await expect(store(here, name)).rejects.toThrow(reason);
      expect(here.bytes(name).equals(before)).toBe(true);
    }
    await expect(report(here.path('absent.db'))).rejects.toThrow('no such file');
    expect(here.has('absent.db')).toBe(false);
  });
});

describe('a database', () => {
  test('gives back every row as it was, wild console text included', async () => {
    const here = new Workspace();
    const rows = [];
    here.write('wild.bin', printing('=1\0",\r\n\xff'));
    const onExperiment = (row) => rows.push({ ...row, campaign: 1 });
    const result = await campaign(here.path('wild.bin'), {
      exhaustive: true,
      jobs: 1,
      db: here.path('r.db'),
      onExperiment,
    });
    expect(rows.some((row) => row.console.includes('\0'))).toBe(true);
    expect(await contents(here, 'r.db')).toEqual({ summary: timeless(result), rows: timeless(rows) });

    await report(here.path('r.db'), { csv: here.path('r.csv') });
    const records = parse(here.bytes('r.csv'), { bom: true, columns: true });
    expect(records.map((record) => [Number(record.id), record.fault, record.console.replace(/^'/, '')])).toEqual(
      rows.map((row) => [row.id, row.fault, row.console]),
    );
  });

  test('numbers the experiments of a comparison through, and replays them without the target', async () => {
    const here = new Workspace();
    const result = await compare(['tiny.elf', 'sort.elf'], {
      cwd: here.folder,
      samples: 60,
      jobs: 1,
      db: here.path('r.db'),
    });
    rmSync(here.path('sort.elf'));
    const { summary, rows } = await contents(here, 'r.db');
    expect(summary).toEqual(timeless(result));
    expect(rows.map(({ id }) => id)).toEqual(Array.from({ length: 120 }, (_, index) => index + 1));
    const { id, fault, outcome, console } = rows.find((row) => row.campaign === 2 && !row.survived);
    expect(await here.json(`replay r.db ${id}`)).toMatchObject({
      id,
      fault,
      outcome,
      console,
      target: 'sort.elf',
      reproduced: true,
    });
    await expect(replay(here.path('r.db'), 121)).rejects.toThrow('its ids run from 1 to 120');
  });

  test("answers the manual's queries, and has no column that the manual leaves out", async () => {
    const here = new Workspace();
    await store(here, 'r.db');
    const manual = readFileSync(new URL('../../../docs/results.md', import.meta.url), 'utf8');
    const database = new Database(here.path('r.db'));
    const queries = [...manual.matchAll(/```sql\n(.*?)```/gs)].map(([, query]) => database.prepare(query).all());
    expect(queries.length).toBeGreaterThan(1);
    expect(queries[0].reduce((total, row) => total + row.faults, 0)).toBe(640);
    const columns = database.prepare('SELECT c.name FROM sqlite_schema s, pragma_table_info(s.name) c').pluck().all();
    expect(columns.filter((name) => !manual.includes(`\`${name}\``))).toEqual([]);
  });
});

describe('shards', () => {
  test('merge into what one run would have stored', async () => {
    const here = new Workspace();
    for (const index of [1, 2, 3]) await store(here, `${index}.db`, { shard: `${index}/3` });
    const whole = await store(here, 'whole.db');
    expect(timeless(await here.json('merge r.db 3.db 1.db 2.db'))).toEqual(timeless(whole));
    expect(await contents(here, 'r.db')).toEqual(await contents(here, 'whole.db'));
  });

  test('are refused where they are missing, unfinished, doubled or of another campaign', async () => {
    const here = new Workspace();
    const join = (names, options = {}) =>
      merge(
        here.path('r.db'),
        names.map((name) => here.path(name)),
        options,
      );
    await store(here, '1.db', { shard: '1/4' });
    await store(here, 'other.db', { shard: '2/4', seed: 9 });
    const stop = new AbortController();
    await expect(
      store(here, '3.db', { shard: '3/4', signal: stop.signal, onExperiment: () => stop.abort() }),
    ).rejects.toThrow('interrupted');
    await expect(join(['1.db', '3.db'])).rejects.toThrow(/missing shards 2\/4, 4\/4; unfinished shard 3\/4/);
    await expect(join(['1.db', '1.db'])).rejects.toThrow('both shard 1/4');
    await expect(join(['1.db', 'other.db'], { partial: true })).rejects.toThrow(/different campaigns \(--seed/);
    here.write('r.db-wal', 'the log of a campaign that was killed');
    await expect(join(['1.db'], { partial: true })).rejects.toThrow('r.db-wal is left from an earlier');
    rmSync(here.path('r.db-wal'));
    expect(here.has('r.db')).toBe(false);

    await join(['1.db', '3.db'], { partial: true });
    await expect(join(['1.db'])).rejects.toThrow('already exists');
    await expectResumes(here);
  });
});
