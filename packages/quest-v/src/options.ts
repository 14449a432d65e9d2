import type { ContextOf, OptionSpecs } from '@faultline/platform/system';
import { MAX_PERIOD_MICROSECONDS, MIN_BUDGET_MICROSECONDS } from '../guest/abi/index.js';
import type { DomainSettings, ScenarioSettings } from './settings.js';

const VCPU_TIME = { min: MIN_BUDGET_MICROSECONDS, max: MAX_PERIOD_MICROSECONDS };

export const OPTIONS = {
  server: {
    default: 'stanovich',
    choices: ['stanovich', 'posix'],
    description: "The rule by which a Main VCPU's budget is replenished",
  },
  background: { default: true, description: 'A VCPU that is out of budget may use time that nobody else wants' },
  isolation: { default: true, description: "PMP keeps each sandbox out of the others' memory" },
  recovery: {
    default: 'remote',
    choices: ['remote', 'local', 'system'],
    description: 'Hand a failed service to its replica, only restore it, or restart all sandboxes',
  },
  checkpointMicroseconds: {
    default: 0,
    min: 0,
    max: 1_000_000,
    description: 'The time between checkpoints of a sandbox, or 0 for none',
  },
  maxRecoveries: { default: 4, min: 0, max: 1000, description: 'A sandbox that fails more often is given up' },
  // Stretched for a board that follows the wall clock, the longest time-out must still fit in half a word of ticks.
  heartbeatMicroseconds: { default: 500, min: 100, max: 2000, description: "The time between a kernel's heartbeats" },
  missedHeartbeats: { default: 4, min: 2, max: 6, description: 'This many in a row are a failure' },
  recoveryBudgetMicroseconds: { default: 200, ...VCPU_TIME, description: "The budget of the recovery thread's VCPU" },
  recoveryPeriodMicroseconds: { default: 1000, ...VCPU_TIME, description: 'Its period' },
  migration: {
    default: 'direct',
    choices: ['direct', 'channel'],
    description: "Copy by the destination's monitor, or through shared memory",
  },
  placement: {
    default: 'bids',
    choices: ['bids', 'offers'],
    description: 'Ask other sandboxes for room, or read what they have posted',
  },
  balanceMicroseconds: {
    default: 0,
    min: 0,
    max: 1_000_000,
    description: 'The time between attempts to even out the load, or 0 for none',
  },
  migrationBudgetMicroseconds: { default: 200, ...VCPU_TIME, description: "The budget of the migration thread's VCPU" },
  migrationPeriodMicroseconds: { default: 1000, ...VCPU_TIME, description: 'Its period' },
  imageKibibytes: {
    default: 1024,
    min: 64,
    max: 262_144,
    description: "The monitor's room for one sandbox's kernel and programs",
  },
} as const satisfies OptionSpecs;

export const PLUGIN_NAME = 'quest-v';

export type Context = ContextOf<typeof OPTIONS, ScenarioSettings, unknown, DomainSettings>;
