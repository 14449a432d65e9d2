// A Redis server on loopback, and workers that are started beforehand, as a cluster's would be.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { join } from 'node:path';
import * as runner from '../apps/runner/dist/index.js';
import { campaign, checkAgreement, SORT } from './campaign-tools.mjs';
import { faultline } from './tools.mjs';

const SORT_SAMPLES = 300_000;
const COST_SAMPLES = { sort: 40_000, kernel: 5000 };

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
  const newDatabase = () => join(folder, `${runs++}.db`);
  const queued = () =>
    campaign(...SORT, '--no-prune', '--samples', SORT_SAMPLES, '--queue', queue, '--db', newDatabase());

  /** This process is the coordinator. The first quarter of the campaign is left out, as warming up. */
  const cost = async (name, target, settings) => {
    const marks = [];
    const onProgress = ({ done, total }) => {
      if (done < total / 4) return;
      const { user, system } = process.cpuUsage();
      const atAnEnd = marks.length === 0 || done === total;
      marks.push({
        done,
        coordinator: (user + system) / 1000,
        job: performance.now(),
        redis: atAnEnd && 1000 * redisSeconds(),
      });
    };
    await runner.campaign(target, { ...settings, prune: false, queue, db: newDatabase(), onProgress });
    const [rows, coordinator, redis, job] = ['done', 'coordinator', 'redis', 'job'].map(
      (key) => (marks.at(-1)[key] - marks[0][key]) / (marks.length - 1),
    );
    const parts = `${coordinator.toFixed(1)} ms of the coordinator, ${redis.toFixed(1)} ms of Redis, ${job.toFixed(0)} ms of a job`;
    return {
      work: `a batch of ${rows.toFixed(0)} on ${name}`,
      measured: `${parts}: one coordinator feeds ${(job / coordinator).toFixed(0)} jobs`,
    };
  };

  await addWorker();
  const one = queued();
  const costs = [
    await cost('sort.elf', SORT[0], { samples: COST_SAMPLES.sort }),
    await cost('platform/smp', 'platform/smp', { where: 'kernel', samples: COST_SAMPLES.kernel }),
  ];
  await addWorker();
  const two = queued();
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
