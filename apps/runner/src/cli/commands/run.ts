import type { InspectionOptions } from '../../library/inspection.js';
import { run } from '../../library/run.js';
import { EXIT, statusOfGuest } from '../exit.js';
import { overridesOf, type MachineFlags, type PluginFlag } from '../flags.js';
import { note, printJson } from '../output.js';

interface RunFlags extends MachineFlags, PluginFlag, InspectionOptions {
  readonly fault?: readonly string[];
}

export async function runCommand(target: string, flags: RunFlags): Promise<number> {
  const { fault, engine, trace, gdb, json } = flags;
  // Copied, since the machine may reuse its buffer before a slow pipe has taken the bytes.
  const onConsole = json ? undefined : (bytes: Uint8Array): void => void process.stdout.write(Buffer.from(bytes));
  const result = await run(target, { ...overridesOf(flags), fault, engine, trace, gdb, onConsole, onNote: note });
  result.warnings.forEach(note);
  if (json) {
    printJson(result);
    return EXIT.ok;
  }
  const { outcome, reason, exitCode } = result;
  if (fault || (exitCode === null && !result.survived)) note(`outcome: ${outcome}${reason ? ` (${reason})` : ''}`);
  return statusOfGuest(result);
}
