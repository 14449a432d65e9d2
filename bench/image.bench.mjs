import { join } from 'node:path';
import { faultline, measure, median } from './tools.mjs';

export default async (folder) => {
  const build = (cache) =>
    measure([
      'env',
      `FAULTLINE_CACHE=${join(folder, cache)}`,
      ...faultline('build', 'platform/smp', '-o', join(folder, 'smp.elf')),
    ]);
  const row = (how, caches, limit) => {
    const { seconds, cpuSeconds } = median(caches.map(build));
    const measured = `${seconds.toFixed(2)} s (${cpuSeconds.toFixed(2)} s of CPU)`;
    return { work: `build platform/smp: ${how}`, measured, target: `${limit} s`, met: seconds < limit };
  };
  return [row('cold', ['first', 'second', 'third'], 5), row('from the cache', Array(7).fill('first'), 0.3)];
};
