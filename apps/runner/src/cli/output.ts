import { printable } from '../text/format.js';
import { redact } from '../text/redact.js';

export function print(text: string): void {
  process.stdout.write(`${text}\n`);
}

export function printJson(document: unknown): void {
  print(JSON.stringify(document, null, 2));
}

/** A line on standard error. */
export function note(message: string): void {
  process.stderr.write(`faultline: ${redact(printable(message))}\n`);
}
