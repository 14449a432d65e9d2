// What the experiments share.

import {
  type CampaignLaboratory,
  type CampaignOptions,
  type CampaignSummary,
  runWithFaults,
} from '@faultline/platform/faults';
import type { System } from '@faultline/platform/system';
import type { OPTIONS } from '../options.js';

export type Settings = Partial<Record<keyof typeof OPTIONS, boolean | string>>;

export const ONE_APP_VM = 'rehype/1appvm';
export const THREE_APP_VMS = 'rehype/3appvm';

/** None that the mechanism was tuned on. */
export const SEED = 2011;

/** The paper's final version has nothing that goes past it. */
export const PAPER: Settings = { commitMark: false, audit: false, checks: false, restartDomains: false };

export const NO_IMPROVEMENTS: Settings = {
  nmiIpi: false,
  ackInterrupts: false,
  hypercallRetry: false,
  fixStackPointer: false,
  nmiAck: false,
  reinitLocks: false,
  resetPageCounter: false,
};

/** About one fault in eight is detected, so a large sample has over a thousand failures to recover from. */
export function samplesOf({ quick }: CampaignLaboratory, isLarge = false): number {
  if (quick) return 300;
  return isLarge ? 10_000 : 2500;
}

/** `null` is the bare kernel. */
export function build(laboratory: CampaignLaboratory, scenario: string, settings: Settings | null): Promise<System> {
  const set = Object.entries(settings ?? {}).map(([name, value]) => `rehype.${name}=${value}`);
  return laboratory.build(scenario, { with: [settings ? 'rehype' : 'none'], set });
}

export function flipRegisters(
  laboratory: CampaignLaboratory,
  system: System,
  options: CampaignOptions = {},
): Promise<CampaignSummary> {
  return laboratory.campaign(system, {
    faults: 'reg',
    where: 'kernel',
    samples: samplesOf(laboratory),
    seed: SEED,
    ...options,
  });
}

/** The paper injects its faults while the benchmarks run, and before the third VM is created. */
export function beforeThirdVm(system: System): { from: number; to: number } {
  const { events } = runWithFaults(system);
  const start = events.find(({ kind }) => kind === 'workload-started');
  const creation = events.find(({ kind, domain }) => kind === 'domain-created' && domain === 'appvm2');
  if (!start || !creation) throw new Error(`${system.image.name} does not create appvm2 in its fault-free run`);
  return { from: start.cycle, to: creation.cycle };
}
