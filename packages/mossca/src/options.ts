import type { ContextOf, OptionSpecs } from '@faultline/platform/system';
import type { DomainSettings, InstanceSettings, ScenarioSettings } from './settings.js';

export const OPTIONS = {
  arbitration: {
    default: 'tdm',
    choices: ['tdm', 'best-effort'],
    description: 'Packets wait for their time-division slots, or go at once and contend for links',
  },
  policing: { default: true, description: 'Interfaces refuse packets beyond their send and receive budgets' },
  staggered: { default: true, description: 'The most critical partitions boot first, and not those declared first' },
  reconfigurationPercent: {
    default: 20,
    min: 1,
    max: 50,
    description: "The share of the OS server's links that is reserved for loading programs",
  },
  heartbeatMicroseconds: { default: 250, min: 100, max: 10_000, description: "The time between a node's heartbeats" },
  missedHeartbeats: { default: 2, min: 1, max: 16, description: 'This many in a row are a failure' },
  bootMicroseconds: {
    default: 4000,
    min: 2000,
    max: 100_000,
    description: 'How long a node may be silent while it boots or recovers its kernel',
  },
  silenceMicroseconds: {
    default: 2000,
    min: 100,
    max: 1_000_000,
    description: 'A partition with a process so far beyond its deadline is silent',
  },
  maxRestarts: { default: 2, min: 0, max: 1000, description: 'A node that fails more often is given up' },
  // Stretched for a board that follows the wall clock, four times this must still fit in half a word of ticks.
  loneSilenceMicroseconds: {
    default: 6000,
    min: 1000,
    max: 25_000,
    description: 'With no mesh: a hart that gives no heartbeat for so long has failed',
  },
} as const satisfies OptionSpecs;

/**
 * These reach the guest through the hardware or the manifest. Hiding them from the compiler lets images that differ only
 * in them share all their compiled programs.
 */
export const UNCOMPILED_OPTIONS = {
  arbitration: 0,
  policing: 0,
  staggered: 0,
  reconfigurationPercent: 0,
  missedHeartbeats: 0,
  silenceMicroseconds: 0,
} satisfies Partial<Record<keyof typeof OPTIONS, 0>>;

export const PLUGIN_NAME = 'mossca';

export type Context = ContextOf<typeof OPTIONS, ScenarioSettings, InstanceSettings, DomainSettings>;
