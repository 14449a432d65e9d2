import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { gzipSync } from 'node:zlib';
import { Queue } from 'bullmq';
import { Redis } from 'ioredis';
import { describe, expect, onTestFinished, test } from 'vitest';
import { requireTool } from '../../../testing/tools.js';
import { campaign, report, worker as serve } from '../dist/index.js';
import { eventually, SABOTEUR, timeless, Workspace } from './workspace.js';

const PASSWORD = 's3cret/@word';
const LINE = 'campaign tiny.elf --with saboteur --samples 640 --no-prune --db r.db --json';
/** Stops a worker in the middle of a batch, with several done and many to go. */
const PAUSE = { SABOTAGE: 'pause', SABOTAGE_AFTER: 110 };

/** A server on loopback that keeps nothing when it restarts. */
async function startRedis(context, here) {
  const binary = requireTool(context, 'redis-server');
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  let server;
  const start = async () => {
    server = spawn(binary, ['--bind', '127.0.0.1', '--port', `${port}`, '--save', '', '--requirepass', PASSWORD], {
      cwd: here.folder,
    });
    let log = '';
    server.stdout.on('data', (text) => (log += text));
    await eventually(() => log.includes('Ready to accept'));
  };
  const stop = () => server.kill('SIGKILL') && once(server, 'close');
  onTestFinished(stop);
  await start();
  const url = `redis://:${encodeURIComponent(PASSWORD)}@127.0.0.1:${port}`;
  const connect = () => {
    const client = new Redis(url);
    onTestFinished(() => client.disconnect());
    return client;
  };
  return { port, start, stop, url, connect };
}

async function setUp(context) {
  const here = new Workspace();
  const redis = await startRedis(context, here);
  return {
    here,
    redis,
    coordinator: () => here.start(`${LINE} --queue ${redis.url}`),
    worker: (env = {}, machine = here) => machine.start(`worker --jobs 1 --json --queue ${redis.url}`, env),
    stored: async () => (await report(here.path('r.db'))).samples,
  };
}

async function expectLocalResults(here, coordinator) {
  const { status, stdout, stderr } = await coordinator.ended;
  expect(status, stderr).toBe(0);
  const options = {
    cwd: here.folder,
    with: ['saboteur'],
    samples: 640,
    prune: false,
    jobs: 1,
    db: here.path('local.db'),
  };
  expect(timeless(JSON.parse(stdout))).toEqual(timeless(await campaign('tiny.elf', options)));
  for (const name of ['r', 'local']) await report(here.path(`${name}.db`), { jsonl: here.path(`${name}.jsonl`) });
  expect(here.read('r.jsonl')).toBe(here.read('local.jsonl'));
  expect(stdout + stderr + here.read('r.db')).not.toContain('s3cret');
}

describe('a campaign over a queue ends with exactly the results of a local run', () => {
  test('when a worker is killed mid-batch, and another joins late from a machine without the files', async (context) => {
    const { here, coordinator, worker } = await setUp(context);
    const [running, first] = [coordinator(), worker(PAUSE)];
    await eventually(() => here.has('sabotaged'));
    first.child.kill('SIGKILL');
    const elsewhere = new Workspace();
    rmSync(elsewhere.path('tiny.elf'));
    const late = worker({}, elsewhere);
    await expectLocalResults(here, running);
    late.child.kill('SIGTERM');
    const { status, stdout, stderr } = await late.ended;
    expect(status).toBe(0);
    expect(JSON.parse(stdout).batches).toBeGreaterThan(0);
    expect(stderr).not.toContain('s3cret');
  });

  test('when Redis restarts and has lost everything', async (context) => {
    const { here, redis, coordinator, worker } = await setUp(context);
    const running = coordinator();
    worker(PAUSE);
    await eventually(() => here.has('sabotaged'));
    await redis.stop();
    await eventually(() => running.output.stderr.includes('lost the queue'));
    here.write('sabotaged.go', '');
    await redis.start();
    await expectLocalResults(here, running);
  });

  test('when the coordinator is killed and resumed', async (context) => {
    const { here, coordinator, worker, stored } = await setUp(context);
    const first = coordinator();
    worker(PAUSE);
    await eventually(async () => here.has('sabotaged') && (await stored()) > 0);
    first.child.kill('SIGKILL');
    await first.ended;
    expect(await stored()).toBeLessThan(640);
    here.write('sabotaged.go', '');
    const second = coordinator();
    await expectLocalResults(here, second);
    expect(second.output.stderr).toContain('already stored');
  });

  test("when a worker's failure has stopped it, and a late one awaits the resumed coordinator", async (context) => {
    const { here, redis, coordinator, worker } = await setUp(context);
    const [first, client] = [coordinator(), redis.connect()];
    const id = await eventually(async () => (await client.zrange('faultline:offers', 0, -1))[0]);
    const failure = { worker: 'far', failure: { kind: 'environment', message: 'out of memory' } };
    const fail = () => client.rpush(`faultline:inbox:${id}`, gzipSync(JSON.stringify(failure)));
    await eventually(() => client.exists(`faultline:${id}:wait`));
    await fail();
    expect(await first.ended).toMatchObject({
      status: 3,
      stderr: expect.stringContaining('far failed: out of memory'),
    });
    await fail();
    worker();
    await expectLocalResults(here, coordinator());
  });

  test('when a result comes twice, or is malformed', async (context) => {
    const { here, redis, coordinator, worker } = await setUp(context);
    const running = coordinator();
    worker(PAUSE);
    await eventually(() => here.has('sabotaged'));
    const client = redis.connect();
    const [id] = await client.zrange('faultline:offers', 0, -1);
    const queue = new Queue(id, { connection: client, prefix: 'faultline' });
    await queue.add('batch', { index: 0 }, { lifo: true });
    await client.rpush(`faultline:inbox:${id}`, 'nonsense');
    here.write('sabotaged.go', '');
    await expectLocalResults(here, running);
    expect(running.output.stderr).toContain('ignored a malformed message');
  });
});

test("a worker refuses another version of a plugin, and never follows the coordinator's path to it", async (context) => {
  const { coordinator, worker, stored } = await setUp(context);
  const [outdated, bare] = [new Workspace(), new Workspace()];
  outdated.write(`${SABOTEUR}/package.json`, outdated.read(`${SABOTEUR}/package.json`).replace('1.0.0', '0.9.0'));
  rmSync(bare.path(SABOTEUR), { recursive: true });
  const { output } = coordinator();
  for (const machine of [outdated, bare]) worker({}, machine);
  await eventually(() => output.stderr.match(/refuses this campaign/g)?.length === 2);
  expect(output.stderr).toMatch(/1\.0\.0.*0\.9\.0|0\.9\.0.*1\.0\.0/);
  expect(output.stderr).toContain('npm install faultline-plugin-saboteur');
  expect(await stored()).toBe(0);
});

test('a worker refuses the campaign of another runner', async (context) => {
  const { redis } = await setUp(context);
  const [client, stop, notes] = [redis.connect(), new AbortController(), []];
  await client.set('faultline:offer:x', JSON.stringify({ runnerVersion: '99.0.0', label: 'later' }));
  await client.zadd('faultline:offers', 0, 'x');
  const served = serve(redis.url, { jobs: 1, signal: stop.signal, onNote: (note) => notes.push(note) });
  await eventually(() => client.llen('faultline:inbox:x'));
  stop.abort();
  expect(await served).toMatchObject({ campaigns: 0, batches: 0 });
  expect(notes.at(-1)).toMatch(/^refusing the campaign later: it needs @faultline\/runner 99\.0\.0/);
});

test('a wrong password and a stopped server are errors that keep the password to themselves', async (context) => {
  const { here, redis } = await setUp(context);
  const attempt = () =>
    campaign(here.path('tiny.elf'), { queue: `redis://:wr0ng@127.0.0.1:${redis.port}` }).catch(
      (error) => error.message,
    );
  expect(await attempt()).toMatch(/^the queue redis:\/\/127\.0\.0\.1:\d+ refused the password/);
  await redis.stop();
  expect(await attempt()).toMatch(/^cannot reach the queue redis:\/\/127\.0\.0\.1:\d+: connect ECONNREFUSED [\d.:]+$/);
});
