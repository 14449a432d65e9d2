import type { CampaignLaboratory, CampaignOptions, Experiment, Verdict } from '@faultline/platform/faults';
import type { System } from '@faultline/platform/system';
import type { CsrMetrics } from '../metrics.js';

const FULL_SAMPLES = 2000;
const QUICK_SAMPLES = 60;

export function samplesOf(laboratory: CampaignLaboratory): number {
  return laboratory.quick ? QUICK_SAMPLES : FULL_SAMPLES;
}

export function metricsOf(run: Verdict): CsrMetrics {
  return run.metrics.csr as CsrMetrics;
}

export function microseconds(system: System, cycles: number): number {
  return (cycles * 1e6) / system.scenario.machine.clockHz;
}

/** A campaign of core failures, of whose rows only what `pick` takes is kept. */
export async function killCores<Picked>(
  laboratory: CampaignLaboratory,
  system: System,
  options: CampaignOptions,
  pick: (run: Experiment) => Picked,
): Promise<Picked[]> {
  const picked: Picked[] = [];
  const sample = options.faultList ? {} : { faults: 'core', samples: samplesOf(laboratory) };
  await laboratory.campaign(system, { ...sample, ...options, onExperiment: (run) => picked.push(pick(run)) });
  return picked;
}
