import { statSync } from 'node:fs';
import { join } from 'node:path';
import { campaign, SORT } from './campaign-tools.mjs';
import { faultline, measure } from './tools.mjs';

export default async (folder) => {
  const db = (samples) => join(folder, `${samples}.db`);
  const [small, large] = [1e5, 1e6].map((samples) =>
    campaign(...SORT, '--samples', samples, '--jobs', 2, '--db', db(samples)),
  );
  const growth = large.megabytes / small.megabytes;
  const html = join(folder, 'report.html');
  const { seconds, cpuSeconds } = measure(faultline('report', db(1e6), '--html', html));
  const megabytes = statSync(html).size / 1e6;
  return [
    {
      work: 'peak memory, 1,000,000 samples',
      measured: `${growth.toFixed(2)}× that at 100,000 (${large.megabytes.toFixed(0)} MB against ${small.megabytes.toFixed(0)} MB)`,
      target: '1.3×',
      met: growth <= 1.3,
    },
    { work: 'their database', measured: `${(statSync(db(1e6)).size / 1e6).toFixed(0)} MB` },
    {
      work: 'their HTML report',
      measured: `${megabytes.toFixed(1)} MB in ${seconds.toFixed(1)} s (${cpuSeconds.toFixed(1)} s of CPU)`,
      target: '10 MB in 30 s',
      met: megabytes < 10 && seconds < 30,
    },
  ];
};
