// The plugin's sections of a scenario. Times are microseconds.

import type { SettingsSchema } from '@faultline/platform/system';
import { MAX_FLOWS, MAX_PERIOD_MICROSECONDS, MIN_BUDGET_MICROSECONDS } from '../guest/abi/index.js';

/** A VCPU's mask is one word. */
export const MASK_HARTS = 32;

export interface VcpuSettings {
  readonly kind?: 'main' | 'io';
  readonly budget: number;
  readonly period: number;
  /** The machine's harts that it may be on; by default all. */
  readonly harts?: readonly number[];
}

export interface DomainSettings {
  readonly vcpu?: VcpuSettings;
  readonly restart?: 'afresh' | 'checkpoint' | 'never';
  /** It has failed if it does not call `heartbeat` for this long. */
  readonly heartbeat?: number;
  /** For a network driver: the last byte of each client's MAC address, by the client's name. */
  readonly clients?: Readonly<Record<string, number>>;
  /** The service that it stands by for. */
  readonly replicaOf?: string;
  /** The domain that can migrate into it. */
  readonly berthOf?: string;
}

export interface ScenarioSettings {
  readonly channels?: readonly { readonly between: readonly [string, string] }[];
}

export const domainSchema: SettingsSchema<DomainSettings> = (zod) => {
  const time = zod.int().min(MIN_BUDGET_MICROSECONDS).max(MAX_PERIOD_MICROSECONDS);
  const vcpu = zod
    .strictObject({
      kind: zod.enum(['main', 'io']).optional(),
      budget: time,
      period: time,
      harts: zod
        .array(
          zod
            .int()
            .min(0)
            .max(MASK_HARTS - 1),
        )
        .min(1)
        .optional(),
    })
    .refine(({ budget, period }) => budget <= period, 'its budget is longer than its period');
  return zod.strictObject({
    vcpu: vcpu.optional(),
    restart: zod.enum(['afresh', 'checkpoint', 'never']).optional(),
    heartbeat: time.optional(),
    clients: zod
      .record(zod.string(), zod.int().min(0).max(0xff))
      .refine((clients) => Object.keys(clients).length <= MAX_FLOWS, `a driver may have ${MAX_FLOWS} clients`)
      .optional(),
    replicaOf: zod.string().optional(),
    berthOf: zod.string().optional(),
  });
};

export const scenarioSchema: SettingsSchema<ScenarioSettings> = (zod) =>
  zod.strictObject({
    channels: zod.array(zod.strictObject({ between: zod.tuple([zod.string(), zod.string()]) })).optional(),
  });
