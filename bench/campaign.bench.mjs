// Whole processes, so start-up, the golden run and warming up count against us.
import { campaign, checkAgreement, KERNEL, SORT } from './campaign-tools.mjs';
import { measure, median, qemu } from './tools.mjs';

/** About a minute for one job. Each thread spends its first two seconds or so compiling, which a short run would measure instead. */
const SORT_SAMPLES = 400_000;
const KERNEL_SAMPLES = 3000;
const QEMU_STARTS = 21;

function rateOf({ summary: { experiments }, seconds, cpuSeconds }) {
  const rate = experiments / seconds;
  return { rate, text: `${rate.toFixed(0)}/s, ${(experiments / cpuSeconds).toFixed(0)}/s by CPU time` };
}

export default async () => {
  // With no debugger attached and no hang to wait for, this flatters QEMU.
  const qemuRate = 1 / median(Array.from({ length: QEMU_STARTS }, () => measure(qemu(SORT[0])))).seconds;
  const [one, two] = [1, 2].map((jobs) => campaign(...SORT, '--no-prune', '--samples', SORT_SAMPLES, '--jobs', jobs));
  checkAgreement(one, two);
  const sort = rateOf(one);
  campaign(...KERNEL, '--samples', 1); // Compiles the image into the cache.
  const kernel = rateOf(campaign(...KERNEL, '--no-prune', '--samples', KERNEL_SAMPLES, '--jobs', 1));
  const speedUp = one.seconds / two.seconds;
  return [
    {
      work: 'campaign sort.elf, one job',
      measured: `${(sort.rate / qemuRate).toFixed(0)}× a QEMU for each (${sort.text}; QEMU ${qemuRate.toFixed(1)}/s)`,
      target: '200×',
      met: sort.rate >= 200 * qemuRate,
    },
    {
      work: 'campaign sort.elf, two jobs',
      measured: `${speedUp.toFixed(2)}× one (${(two.cpuSeconds / one.cpuSeconds).toFixed(2)}× its CPU time)`,
      target: '1.7×',
      met: speedUp >= 1.7,
    },
    { work: 'campaign platform/smp, one job', measured: kernel.text, target: '100/s', met: kernel.rate >= 100 },
  ];
};
