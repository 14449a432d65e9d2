import { createHash } from 'node:crypto';
import { formatFaults, Injector, parseFaults } from '@faultline/platform/faults';
import type { CampaignPlan, CampaignSettings } from '@faultline/platform/faults';
import type { Engine } from '@faultline/platform/machine';
import type { System } from '@faultline/platform/system';
import type { Batch } from './batch.js';

/** A campaign that has been checked and laid out, and of which nothing but the golden run has run. */
export interface PreparedCampaign {
  readonly label: string;
  /** Equal for two campaigns exactly if they give the same rows in the same batches. */
  readonly key: string;
  readonly system: System;
  readonly settings: CampaignSettings;
  readonly engine?: Engine;
  readonly injector: Injector;
  readonly plan: CampaignPlan;
}

/** Runs batches somewhere. */
export interface Executor {
  /** Calls `accept` once for each index, in any order. Stops at the first error, whether its own or that of `accept`. */
  execute(campaign: PreparedCampaign, indices: readonly number[], accept: (batch: Batch) => void): Promise<void>;
  close(): Promise<void>;
}

export function sha256(data: string | Uint8Array): string {
  return createHash('sha256').update(data).digest('hex');
}

/** From the plan and not from what the user typed, so that `--margin 3%` resumes `--samples 1068`. */
export function campaignKey(system: System, settings: CampaignSettings, plan: CampaignPlan): string {
  return sha256(JSON.stringify([system.image.hash, plan.info, plan.batchSize, settings.faultList ?? null]));
}

/** Leaves out whatever else the caller's options hold, since settings are stored and sent to other machines. */
function settingsOf(options: CampaignSettings): CampaignSettings {
  const { faults, where, window, samples, margin, exhaustive, prune, seed, limitCycles } = options;
  const faultList = options.faultList?.map((run) => formatFaults(parseFaults(run)));
  return { faults, faultList, where, window, samples, margin, exhaustive, prune, seed, limitCycles };
}

export function prepareCampaign(
  label: string,
  system: System,
  options: CampaignSettings,
  engine?: Engine,
): PreparedCampaign {
  const settings = settingsOf(options);
  const injector = new Injector(system, { engine });
  const plan = injector.plan(settings);
  return { label, key: campaignKey(system, settings, plan), system, settings, engine, injector, plan };
}

/** The plugins that protect a system, as `--with` would name them. */
export function labelOf({ image }: System): string {
  const active = image.plugins.filter((plugin) => !plugin.servicesOnly).map((plugin) => plugin.name);
  return active.join(',') || 'none';
}
