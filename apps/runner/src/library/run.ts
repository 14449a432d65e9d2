import { runWithFaults } from '@faultline/platform/faults';
import type { Faults, RunResult, RunSettings } from '@faultline/platform/faults';
import { buildSystem, type Overrides, type Target } from '@faultline/platform/system';
import { withRunnerFolder } from '../installation.js';

export interface RunOptions extends Overrides, Pick<RunSettings, 'engine' | 'onConsole'> {
  /** One fault or several. */
  readonly fault?: Faults;
  readonly onNote?: (message: string) => void;
}

/** `faultline run`. */
export async function run(target: Target, options: RunOptions = {}): Promise<RunResult> {
  const { fault, engine, onConsole, onNote } = options;
  const system = await buildSystem(target, withRunnerFolder(options));
  system.image.warnings.forEach((warning) => onNote?.(warning));
  // The bytes of several instances interleave, so their lines can only be told apart afterwards.
  const live = system.scenario.instances.length <= 1;
  const result = runWithFaults(system, fault, { engine, onConsole: live ? onConsole : undefined });
  if (!live) onConsole?.(Buffer.from(result.console));
  return result;
}
