import { MACHINE_DEFAULTS } from '@faultline/platform/machine';
import { InputError } from '@faultline/platform/support';
import type { ContextOf, OptionSpecs } from '@faultline/platform/system';

export const OPTIONS = {
  mode: {
    default: 'microreboot',
    choices: ['microreboot', 'microreset'],
    description: 'boot the kernel again from a pristine copy, or repair it in place',
  },
  nmiIpi: { default: true, description: 'stop by NMI the harts that take no ordinary IPI' },
  ackInterrupts: { default: true, description: 'complete the interrupts that the failed kernel had claimed' },
  hypercallRetry: { default: true, description: 'run again the hypercalls that the failure cut short' },
  fixStackPointer: { default: true, description: 'run the failure handler on a safe stack' },
  nmiAck: { default: true, description: 'end the watchdog’s NMI, so that the next can reach the hart' },
  reinitLocks: { default: true, description: 'track the locks on the heap, and free them' },
  resetPageCounter: { default: true, description: 'undo a page table validation that the failure cut short' },
  log: { default: false, description: 'log hypercalls ahead, so that none takes effect twice' },
  commitMark: { default: true, description: 'complete a hypercall that had taken effect, and do not repeat it' },
  audit: { default: true, description: 'find the stalls that leave timers running, such as a lost wake-up' },
  checks: { default: true, description: 'check preserved structures, and give up a domain whose own are damaged' },
  restartDomains: { default: true, description: 'create a driver or privileged domain again when a failure ends it' },
  retries: { default: 3, min: 0, max: 8, description: 'of a recovery that fails, before the failure is passed up' },
  watchdogMicroseconds: { default: 7000, min: 100, max: 50_000, description: 'the period of the hang detector' },
} as const satisfies OptionSpecs;

type Context = ContextOf<typeof OPTIONS>;

/** Creating a small domain keeps a hart in the kernel for about this long, which must not look like a hang. */
const LEAST_PERIOD_CYCLES = 20_000;

export function checkOptions({ options, scenario }: Context): void {
  if (options.log && !options.hypercallRetry) {
    throw new InputError('rehype.log makes the retry of hypercalls safe, and needs rehype.hypercallRetry');
  }
  const periodCycles = Math.floor((options.watchdogMicroseconds * scenario.machine.clockHz) / 1e6);
  const leastCycles = Math.max(LEAST_PERIOD_CYCLES, scenario.machine.roundCycles ?? MACHINE_DEFAULTS.roundCycles);
  if (periodCycles >= leastCycles) return;
  throw new InputError(
    `rehype.watchdogMicroseconds is ${periodCycles} cycles on this machine, and must be at least ${leastCycles}: ` +
      'lengthen the period, or ordinary work in the kernel will look like a hang',
  );
}
