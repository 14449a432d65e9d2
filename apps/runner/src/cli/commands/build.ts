import { build } from '../../library/build.js';
import { EXIT } from '../exit.js';
import { overridesOf, type MachineFlags, type PluginFlag } from '../flags.js';
import { note, print, printJson } from '../output.js';

export async function buildCommand(
  target: string,
  flags: MachineFlags & PluginFlag & { readonly output: string },
): Promise<number> {
  const result = await build(target, flags.output, overridesOf(flags));
  result.warnings.forEach(note);
  if (flags.json) printJson(result);
  else print(result.command);
  return EXIT.ok;
}
