import { init } from '../../library/init.js';
import { shellCommand } from '../../text/format.js';
import { EXIT } from '../exit.js';
import { print, printJson } from '../output.js';

export async function initCommand(
  directory: string,
  flags: { readonly name?: string; readonly json?: boolean },
): Promise<number> {
  const result = init(directory, { name: flags.name });
  if (flags.json) printJson(result);
  else
    print(`Made the plugin ${result.name}. Next:\n\n  ${shellCommand(['cd', directory])}\n  npm install\n  npm test`);
  return EXIT.ok;
}
