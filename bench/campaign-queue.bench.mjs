// A Redis server on loopback, and workers that are started beforehand, as a cluster's would be.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { campaign, checkAgreement, KERNEL, SORT } from './campaign-tools.mjs';
import { faultline, ROOT } from './tools.mjs';

const Database = createRequire(join(ROOT, 'apps/runner/package.json'))('libsql');
const SORT_SAMPLES = 300_000;
const KERNEL_SAMPLES = 8000;
/** A campaign of this many samples has as many batches, and costs little but the start. */
const FEW_SAMPLES = 2;

async function freePort() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  return port;
}

function start([program, ...args], readyText, children) {
  const child = spawn(program, args);
  children.push(child);
  return new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr])
      stream.on('data', (text) => text.includes(readyText) && resolve());
    child.on('error', reject).on('exit', () => reject(new Error(`${program} ended`)));
  });
}

async function compareWorkers(folder, children) {
  const port = String(await freePort());
  const queue = `redis://127.0.0.1:${port}`;
  await start(
    ['redis-server', '--bind', '127.0.0.1', '--port', port, '--save', '', '--dir', folder],
    'Ready to accept',
    children,
  );
  const addWorker = () => start(faultline('worker', '--jobs', 1, '--queue', queue), 'ready for', children);
  const redisSeconds = () => {
    const info = execFileSync('redis-cli', ['-h', '127.0.0.1', '-p', port, 'info', 'cpu'], { encoding: 'utf8' });
    return [...info.matchAll(/^used_cpu_(?:sys|user):([\d.]+)/gm)].reduce(
      (sum, [, seconds]) => sum + Number(seconds),
      0,
    );
  };
  let runs = 0;
  const queued = (target, samples) => {
    const db = join(folder, `${runs++}.db`);
    const before = redisSeconds();
    const run = campaign(...target, '--no-prune', '--samples', samples, '--queue', queue, '--db', db);
    const { batches } = new Database(db).prepare('SELECT count(*) AS batches FROM batches').get();
    return { ...run, batches, redisSeconds: redisSeconds() - before };
  };
  /** What a large campaign cost beyond one that hardly did more than start, with one worker. */
  const cost = (name, target, run) => {
    const few = queued(target, FEW_SAMPLES);
    const each = (read) => (1000 * (read(run) - read(few))) / (run.batches - few.batches);
    const [coordinator, redis, worker] = [
      each((r) => r.cpuSeconds),
      each((r) => r.redisSeconds),
      each((r) => r.summary.seconds),
    ];
    const parts = `${coordinator.toFixed(1)} ms of the coordinator, ${redis.toFixed(1)} ms of Redis, ${worker.toFixed(0)} ms of a job`;
    return {
      work: `a batch of ${name}`,
      measured: `${parts}: one coordinator feeds ${(worker / coordinator).toFixed(0)} jobs`,
    };
  };

  campaign(...KERNEL, '--samples', 1); // Compiles the image into the cache.
  await addWorker();
  const one = queued(SORT, SORT_SAMPLES);
  const costs = [cost('sort.elf', SORT, one), cost('platform/smp', KERNEL, queued(KERNEL, KERNEL_SAMPLES))];
  await addWorker();
  const two = queued(SORT, SORT_SAMPLES);
  checkAgreement(one, two);
  const speedUp = one.seconds / two.seconds;
  const measured = `${speedUp.toFixed(2)}× one (${two.seconds.toFixed(1)} s against ${one.seconds.toFixed(1)} s)`;
  return [{ work: 'queue, two single-job workers', measured, target: '1.6×', met: speedUp >= 1.6 }, ...costs];
}

export default async (folder) => {
  const children = [];
  try {
    return await compareWorkers(folder, children);
  } finally {
    for (const child of children) child.kill('SIGKILL');
  }
};
