import { codeOf, EnvironmentError } from '../errors.js';
import { EXIT, reportFailure } from './exit.js';
import { createProgram } from './program.js';

/** A reader that leaves early, as `head` does, is no error. */
function onOutputError(error: Error): void {
  if (codeOf(error) === 'EPIPE') return;
  process.exit(reportFailure(new EnvironmentError(`cannot write to standard output: ${error.message}`)));
}

/** Runs one command line, and gives its exit code. */
export async function main(args: readonly string[]): Promise<number> {
  process.stdout.on('error', onOutputError);
  process.stderr.on('error', () => undefined);
  let status: number = EXIT.ok;
  try {
    const program = createProgram((code) => (status = code));
    const names = ['help', ...program.commands.map((command) => command.name())];
    if (args.length > 0 && !args[0].startsWith('-') && !names.includes(args[0])) {
      return await (await import('./commands/plugin.js')).dispatchToPlugin(args, names);
    }
    await program.parseAsync(args, { from: 'user' });
    return status;
  } catch (error) {
    return reportFailure(error);
  }
}
