import { InputError } from '@faultline/platform/support';
import type { ContextOf, OptionSpecs } from '@faultline/platform/system';
import { MACHINE_DEFAULTS } from '@faultline/platform/machine';

export const OPTIONS = {
  fdu: {
    default: 'software',
    choices: ['software', 'device'],
    description: 'the failure detection unit: the harts watch one another, or a device watches them',
  },
  htm: { default: false, description: 'run critical sections and recovery steps as hardware transactions' },
  periodMicroseconds: { default: 1000, min: 50, max: 20_000, description: 'from one heartbeat of a hart to the next' },
  missedBeats: { default: 2, min: 2, max: 4, description: 'a hart that misses this many in a row is faulty' },
  socketHarts: { default: 4, min: 1, max: 64, description: 'consecutive harts that share a socket' },
  retries: { default: 100, min: 0, max: 1_000_000, description: 'of a transaction, before its section takes the lock' },
  timerRetries: { default: 10, min: 0, max: 1_000_000, description: 'the same for the sections of timer queues' },
  statistics: { default: false, description: 'count transactions, and record each run queue’s length at every tick' },
} as const satisfies OptionSpecs;

export type Context = ContextOf<typeof OPTIONS>;

/** Half a period of grace keeps a beat that is merely on its way from counting as missed. */
export function timeoutMicroseconds({ options }: Context): number {
  return Math.ceil(options.periodMicroseconds * (options.missedBeats + 0.5));
}

export function cyclesOf({ scenario }: Context, microseconds: number): number {
  return Math.ceil((microseconds * scenario.machine.clockHz) / 1e6);
}

/** A beat takes a few hundred cycles, and on a slow clock could leave a hart no time for anything else. */
const LEAST_PERIOD_CYCLES = 4000;

/** One hart's clock may be a whole round ahead of another's, which must not look like silence. */
export function checkPeriod(context: Context): void {
  const periodCycles = cyclesOf(context, context.options.periodMicroseconds);
  const roundCycles = context.scenario.machine.roundCycles ?? MACHINE_DEFAULTS.roundCycles;
  const leastCycles = Math.max(2 * roundCycles, LEAST_PERIOD_CYCLES);
  if (periodCycles >= leastCycles) return;
  throw new InputError(
    `csr.periodMicroseconds is ${periodCycles} cycles on this machine, but with rounds of ${roundCycles} cycles ` +
      `a heartbeat period must be at least ${leastCycles}: lengthen the period, or shorten the rounds`,
  );
}
