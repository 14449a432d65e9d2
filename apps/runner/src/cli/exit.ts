import type { Verdict } from '@faultline/platform/faults';
import { isInputError } from '@faultline/platform/support';
import { CommanderError } from 'commander';
import { EnvironmentError, InterruptedError, messageOf } from '../errors.js';
import { printableLines } from '../text/format.js';
import { redact } from '../text/redact.js';

export const EXIT = {
  ok: 0,
  /** A requirement is not met, or a guest failed without an exit code. */
  failed: 1,
  badInput: 2,
  environment: 3,
  /** `EX_SOFTWARE`. */
  bug: 70,
  /** As `timeout` gives. */
  hang: 124,
  interrupted: 130,
} as const;

const LARGEST_STATUS = 255;

/** A process status has eight bits, and a guest's failure must not wrap around to success. */
export function statusOfGuest({ exitCode, outcome, survived }: Verdict): number {
  if (outcome === 'hang') return EXIT.hang;
  if (exitCode === null) return survived ? EXIT.ok : EXIT.failed;
  return exitCode === 0 ? EXIT.ok : exitCode & LARGEST_STATUS || LARGEST_STATUS;
}

function statusOf(error: unknown): number {
  if (isInputError(error)) return EXIT.badInput;
  if (error instanceof EnvironmentError) return EXIT.environment;
  return error instanceof InterruptedError ? EXIT.interrupted : EXIT.bug;
}

/** Prints the one message for an error, and gives the exit code. Only a bug gets a stack trace. */
export function reportFailure(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.ok : EXIT.badInput;
  const status = statusOf(error);
  const text =
    status === EXIT.bug
      ? `this is a bug in Faultline or in a plugin: ${(error instanceof Error && error.stack) || messageOf(error)}`
      : messageOf(error);
  process.stderr.write(`faultline: ${redact(printableLines(text))}\n`);
  return status;
}
