import { debugRun, runWithFaults, type Faults, type RunResult, type RunSettings } from '@faultline/platform/faults';
import { InputError } from '@faultline/platform/support';
import { buildSystem, type Overrides, type Target } from '@faultline/platform/system';
import { checkOutputs } from '../export/output-file.js';
import { withRunnerFolder } from '../installation.js';
import { debugSettings, inspected, type InspectionOptions } from './inspection.js';
import { targetFiles, withFilesResolved } from './paths.js';

export interface RunOptions extends Overrides, InspectionOptions, Pick<RunSettings, 'onConsole'> {
  /** One fault or several. */
  readonly fault?: Faults;
}

/** `faultline run`. */
export async function run(target: Target, given: RunOptions = {}): Promise<RunResult> {
  const options = withFilesResolved(given);
  const { fault = [], engine, trace, gdb, onConsole, onNote } = options;
  if (trace !== undefined && gdb !== undefined)
    throw new InputError('--trace cannot follow a run that --gdb may reverse; use one at a time');
  checkOutputs([trace], targetFiles(options, [target]));
  const system = await buildSystem(target, withRunnerFolder(options));
  system.image.warnings.forEach((warning) => onNote?.(warning));
  // The bytes of several instances interleave, and a debugger can take output back: both are sorted out at the end.
  const live = system.scenario.instances.length <= 1 && gdb === undefined;
  const result =
    gdb === undefined
      ? inspected(system, options, (onStart) =>
          runWithFaults(system, fault, { engine, onStart, onConsole: live ? onConsole : undefined }),
        )
      : await debugRun(system, fault, debugSettings(gdb, options));
  if (!live) onConsole?.(Buffer.from(result.console));
  return result;
}
