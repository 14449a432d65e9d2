import { join } from 'node:path';
import { faultline, FIRMWARE, measure, median } from './tools.mjs';

const REPORT_PEAK = 'data:text/javascript,process.on("exit",()=>console.error("peak",process.resourceUsage().maxRSS))';

export default async () => {
  const [node, ...command] = faultline('run', join(FIRMWARE, 'sort.elf'));
  const { seconds, cpuSeconds } = median(Array.from({ length: 7 }, () => measure([node, ...command])));
  const bare = median(Array.from({ length: 7 }, () => measure([node, '-e', '0'])));
  const megabytes = (/peak (\d+)/.exec(measure([node, '--import', REPORT_PEAK, ...command]).stderr)[1] * 1024) / 1e6;
  return [
    {
      work: 'run sort.elf: time',
      measured: `${seconds.toFixed(2)} s (${cpuSeconds.toFixed(2)} s of CPU; Node alone takes ${bare.seconds.toFixed(2)} s)`,
      target: '0.3 s',
      met: seconds < 0.3,
    },
    {
      work: 'run sort.elf: peak memory',
      measured: `${megabytes.toFixed(0)} MB`,
      target: '150 MB',
      met: megabytes < 150,
    },
  ];
};
