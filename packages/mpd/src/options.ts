import type { ContextOf, OptionSpecs, SettingsSchema } from '@faultline/platform/system';

/** In the order of the guest's `Policy`. */
export const POLICIES = ['isolated', 'merged', 'merge-only', 'adaptive', 'stepwise', 'random'] as const;

export const OPTIONS = {
  policy: { default: 'adaptive', choices: POLICIES, description: 'How the policy component moves the boundaries' },
  budgetPercent: {
    default: 10,
    min: 1,
    max: 100,
    description: "The share of one hart's time that invocations across boundaries may take",
  },
  periodMicroseconds: { default: 20_000, min: 50, max: 1_000_000, description: 'How often the policy runs' },
  reuse: { default: true, description: 'Lets a split reuse a protection domain that no thread is in' },
  maxRestarts: { default: 3, min: 0, max: 255, description: 'How often one component or domain is restarted' },
} as const satisfies OptionSpecs;

export const TRANSFERS = ['none', 'in', 'out'] as const;

/** A domain's section makes it a component, or with `policy` the policy component. */
export interface ComponentSettings {
  /** Its functions, and what a kernel invocation of each does with the buffer. */
  readonly provides?: Readonly<Record<string, (typeof TRANSFERS)[number]>>;
  /** Its capabilities, as `component.function`. */
  readonly uses?: readonly string[];
  /** The components that it never shares a protection domain with, or `true` for all. */
  readonly security?: boolean | readonly string[];
  readonly policy?: boolean;
}

export const componentSchema: SettingsSchema<ComponentSettings> = (z) =>
  z
    .strictObject({
      provides: z.record(z.string().regex(/^\w+$/), z.enum(TRANSFERS)).optional(),
      uses: z.array(z.string()).optional(),
      security: z.union([z.boolean(), z.array(z.string())]).optional(),
      policy: z.boolean().optional(),
    })
    .refine(
      ({ policy, provides, uses, security }) => !policy || !(provides || uses || security),
      'the policy is no component, so it has no provides, uses or security',
    );

export type Context = ContextOf<typeof OPTIONS, unknown, unknown, ComponentSettings>;
