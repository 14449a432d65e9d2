// The plugin's sections of a scenario. Times are microseconds.

import type { SettingsSchema } from '@faultline/platform/system';
import { FIELD_BUS_LINES, MAX_NODES, MAX_PROCESSES, MESSAGE_BYTES, SERVER_MESSAGES } from '../guest/abi/index.js';

/** DO-178's levels, from the most critical. */
export const CRITICALITIES = ['A', 'B', 'C', 'D', 'E'] as const;
/** In the order of `HealthAction`. */
export const HEALTH_ACTIONS = ['ignore', 'handler', 'restart', 'stop'] as const;
export const MAX_BURST = 8;
const MAX_MICROSECONDS = 100_000_000;

export type Criticality = (typeof CRITICALITIES)[number];
type Action = (typeof HEALTH_ACTIONS)[number];

export interface SamplingSettings {
  readonly kind: 'sampling';
  readonly name: string;
  /** The name by which programs know it, if not its own. */
  readonly port?: string;
  /** Domains. */
  readonly from: string;
  readonly to: string | readonly string[];
  readonly bytes: number;
  /** The budget: one message in each period, and so many at once. */
  readonly period: number;
  readonly burst?: number;
  /** A message is valid for so long; by default one and a half periods. */
  readonly refresh?: number;
  readonly deadline?: number;
}

export interface QueuingSettings {
  readonly kind: 'queuing';
  readonly name: string;
  readonly port?: string;
  readonly from: string;
  readonly to: string;
  readonly bytes: number;
  readonly messages: number;
  readonly discipline?: 'fifo' | 'priority';
  readonly deadline?: number;
}

/** An object that the nodes of one partition share. */
export interface ObjectSettings {
  readonly kind: 'buffer' | 'blackboard' | 'semaphore' | 'event';
  readonly name: string;
  readonly partition: string;
  readonly bytes?: number;
  readonly messages?: number;
  /** A semaphore's first and greatest value. */
  readonly value?: number;
  readonly max?: number;
  readonly discipline?: 'fifo' | 'priority';
}

export interface ScenarioSettings {
  readonly mesh: { readonly width: number; readonly height: number; readonly slotCycles?: number };
  readonly channels?: readonly (SamplingSettings | QueuingSettings)[];
  readonly objects?: readonly ObjectSettings[];
}

export interface InstanceSettings {
  /** Column and row. */
  readonly at: readonly [number, number];
  /** It stands by for all partitions' domains, or for these. */
  readonly spare?: boolean | readonly string[];
}

/** A client's access constraint is one of `slots`, `priority` and `rate`. */
export interface AccessSettings {
  /** How many of the server's slots in each round are its own. */
  readonly slots?: number;
  /** The highest is served first in a shared slot. It needs a `period`, the time between its requests. */
  readonly priority?: number;
  readonly period?: number;
  /** It is served in shared slots that no priority wants, at most once in this time. */
  readonly rate?: number;
  /** For a request's reply. */
  readonly deadline?: number;
  /** Its lines of an I/O server's field bus. */
  readonly inputs?: readonly number[];
  readonly outputs?: readonly number[];
  /** The name by which the program knows the server, if not its own. */
  readonly as?: string;
}

export interface ServerSettings {
  readonly kind: 'os' | 'io' | 'own';
  /** The length of a slot, in which one transaction must fit. */
  readonly slot?: number;
  /** How many slots in each round the clients with a priority or a rate share. */
  readonly sharedSlots?: number;
}

export interface DomainSettings {
  /** Domains that name the same one are its nodes. By default its own name. */
  readonly partition?: string;
  readonly criticality?: Criticality;
  /** The most that it creates. */
  readonly processes?: number;
  readonly health?: {
    readonly deadlineMissed?: Action;
    readonly applicationError?: Action;
    readonly memoryViolation?: Exclude<Action, 'ignore'>;
  };
  /** By the name of a server's domain. */
  readonly uses?: Readonly<Record<string, AccessSettings>>;
  /** It is loaded at this time, and not at boot. */
  readonly loadAt?: number;
  /** It moves to a spare at this time. */
  readonly moveAt?: number;
  readonly server?: ServerSettings;
  readonly replicaOf?: string;
  /** Set by the plugin, on the copies that it adds to spares. */
  readonly standsInFor?: string;
}

export const scenarioSchema: SettingsSchema<ScenarioSettings> = (zod) => {
  const time = zod.int().min(1).max(MAX_MICROSECONDS);
  const side = zod.int().min(1).max(MAX_NODES);
  const name = zod.string().min(1);
  const bytes = zod.int().min(1).max(MESSAGE_BYTES);
  const messages = zod.int().min(1).max(SERVER_MESSAGES);
  const discipline = zod.enum(['fifo', 'priority']).optional();
  const channel = { name, port: name.optional(), from: name, bytes, deadline: time.optional() };
  const object = { name, partition: name };
  return zod.strictObject({
    mesh: zod.strictObject({ width: side, height: side, slotCycles: zod.int().min(16).max(200).optional() }),
    channels: zod
      .array(
        zod.discriminatedUnion('kind', [
          zod.strictObject({
            kind: zod.literal('sampling'),
            ...channel,
            to: zod.union([name, zod.array(name).min(1)]),
            period: time,
            burst: zod.int().min(1).max(MAX_BURST).optional(),
            refresh: time.optional(),
          }),
          zod.strictObject({ kind: zod.literal('queuing'), ...channel, to: name, messages, discipline }),
        ]),
      )
      .optional(),
    objects: zod
      .array(
        zod.discriminatedUnion('kind', [
          zod.strictObject({ kind: zod.literal('buffer'), ...object, bytes, messages, discipline }),
          zod.strictObject({ kind: zod.literal('blackboard'), ...object, bytes }),
          zod
            .strictObject({
              kind: zod.literal('semaphore'),
              ...object,
              value: zod.int().min(0),
              max: zod.int().min(1).max(0x7fff),
              discipline,
            })
            .refine(({ value, max }) => value <= max, 'its value is above its max'),
          zod.strictObject({ kind: zod.literal('event'), ...object }),
        ]),
      )
      .optional(),
  });
};

export const instanceSchema: SettingsSchema<InstanceSettings> = (zod) =>
  zod.strictObject({
    at: zod.tuple([zod.int().min(0), zod.int().min(0)]),
    spare: zod.union([zod.boolean(), zod.array(zod.string())]).optional(),
  });

export const domainSchema: SettingsSchema<DomainSettings> = (zod) => {
  const time = zod.int().min(1).max(MAX_MICROSECONDS);
  const slots = zod.int().min(1).max(16);
  const lines = zod.array(
    zod
      .int()
      .min(0)
      .max(FIELD_BUS_LINES - 1),
  );
  const action = zod.enum(HEALTH_ACTIONS);
  const access = zod
    .strictObject({
      slots: slots.optional(),
      priority: zod.int().min(0).max(255).optional(),
      period: time.optional(),
      rate: time.optional(),
      deadline: time.optional(),
      as: zod.string().optional(),
      inputs: lines.optional(),
      outputs: lines.optional(),
    })
    .refine(
      (it) => [it.slots, it.priority, it.rate].filter((value) => value !== undefined).length === 1,
      'it needs exactly one of slots, priority and rate',
    )
    .refine((it) => (it.priority === undefined) === (it.period === undefined), 'a priority and a period go together');
  return zod.strictObject({
    partition: zod.string().optional(),
    criticality: zod.enum(CRITICALITIES).optional(),
    processes: zod
      .int()
      .min(1)
      .max(MAX_PROCESSES - 1)
      .optional(),
    health: zod
      .strictObject({
        deadlineMissed: action.optional(),
        applicationError: action.optional(),
        memoryViolation: action.exclude(['ignore']).optional(),
      })
      .optional(),
    uses: zod.record(zod.string(), access).optional(),
    loadAt: time.optional(),
    moveAt: time.optional(),
    server: zod
      .strictObject({
        kind: zod.enum(['os', 'io', 'own']),
        slot: zod.int().min(1).max(10_000).optional(),
        sharedSlots: slots.optional(),
      })
      .optional(),
    replicaOf: zod.string().optional(),
    standsInFor: zod.string().optional(),
  });
};
