import { join } from 'node:path';
import { faultline, FIRMWARE, measure } from './tools.mjs';

export const SORT = [join(FIRMWARE, 'sort.elf'), '--faults', 'reg'];
export const KERNEL = ['platform/smp', '--faults', 'reg', '--where', 'kernel'];
const REPORT_PEAK = 'data:text/javascript,process.on("exit",()=>console.error("peak",process.resourceUsage().maxRSS))';

/** Measures a whole `faultline campaign`, with its summary and its peak memory. */
export function campaign(...args) {
  const [node, ...command] = faultline('campaign', ...args, '--json');
  const run = measure([node, '--import', REPORT_PEAK, ...command]);
  const peaks = [...run.stderr.matchAll(/peak (\d+)/g)].map(([, kibibytes]) => (kibibytes * 1024) / 1e6);
  return { ...run, summary: JSON.parse(run.stdout), megabytes: Math.max(...peaks) };
}

/** Two ways of running one campaign are only worth comparing if they agree. */
export function checkAgreement(a, b) {
  if (JSON.stringify(a.summary.outcomes) !== JSON.stringify(b.summary.outcomes)) throw new Error('the outcomes differ');
}
