import { hex32 } from '../../support/index.js';
import type { Fault } from './fault.js';

const KEY_ORDER = ['name', 'addr', 'bit', 'width', 'value', 'for', 'count', 'hart', 'cycle', 'at', 'hit', 'after'];

export function formatFault(fault: Fault): string {
  const fields: Readonly<Record<string, unknown>> = fault;
  // Unknown keys come along, so that the parser can name them.
  const unknown = Object.keys(fields).filter((key) => key !== 'kind' && !KEY_ORDER.includes(key));
  let text: string = fault.kind;
  for (const key of [...KEY_ORDER, ...unknown]) {
    const value = fields[key];
    if (value === undefined) continue;
    const isAddress = typeof value === 'number' && (key === 'addr' || key === 'at') && value === value >>> 0;
    text += `,${key}=${isAddress ? hex32(value) : String(value)}`;
  }
  return text;
}

/** The faults of one run, as `parseFaults` reads them. */
export function formatFaults(faults: readonly Fault[]): string {
  return faults.map(formatFault).join(';');
}
