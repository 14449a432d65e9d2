import colors from 'picocolors';
import { printable } from './format.js';

export type Alignment = 'left' | 'right';

export interface TextTable {
  readonly header?: readonly string[];
  /** An empty row is a blank line. */
  readonly rows: readonly (readonly string[])[];
  /** By default the first column is to the left and the others are to the right. */
  readonly align?: readonly Alignment[];
}

const GAP = '  ';

/** Colour only for a person at a terminal: picocolors alone would also colour the logs and pipes of a CI job. */
export const style = colors.createColors(colors.isColorSupported && process.stdout.isTTY === true);

/** Lays cells out in columns, without borders, so that the output can be pasted and grepped. */
export function renderTable({ header, rows, align }: TextTable): string {
  const lines = [...(header ? [header] : []), ...rows].map((row) => row.map(printable));
  const widths: number[] = [];
  for (const line of lines)
    line.forEach((cell, column) => (widths[column] = Math.max(widths[column] ?? 0, cell.length)));
  const pad = (cell: string, column: number): string =>
    (align?.[column] ?? (column === 0 ? 'left' : 'right')) === 'left'
      ? cell.padEnd(widths[column])
      : cell.padStart(widths[column]);
  return lines
    .map((line) => line.map(pad).join(GAP).trimEnd())
    .map((line, index) => (header && index === 0 ? style.bold(line) : line))
    .join('\n');
}

export function heading(text: string): string {
  return style.bold(printable(text));
}

/** Joins the parts that are there, with a blank line between them. */
export function paragraphs(...parts: readonly (string | false | undefined)[]): string {
  return parts.filter(Boolean).join('\n\n');
}
