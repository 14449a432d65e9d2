import type { Cell, Column, Table } from '@faultline/platform/system';
import { estimate, integer, magnitude, percent, printableLines, times } from './format.js';
import { heading, renderTable } from './table.js';

const FORMATS = { percent, ratio: times, integer } as const;

export function columnsOf(table: Table): Column[] {
  return table.columns.map((column) => (typeof column === 'string' ? { title: column } : column));
}

export function titleOf({ title, paper }: Column): string {
  return paper && !/paper/i.test(title) ? `${title} (paper)` : title;
}

export function formatCell(cell: Cell | undefined, column: Column): string {
  if (cell === null || cell === undefined) return '–';
  if (typeof cell === 'string') return cell;
  const format = (value: number): string =>
    (column.format && Number.isFinite(value) ? FORMATS[column.format] : magnitude)(value);
  if (typeof cell !== 'number') return estimate(cell, format);
  // A paper's figure is quoted with the digits that it has.
  return column.paper && column.format === 'percent' ? `${Number((cell * 100).toPrecision(6))}%` : format(cell);
}

export function isTextColumn({ rows }: Table, index: number): boolean {
  return index === 0 || rows.every((row) => typeof (row[index] ?? '') === 'string');
}

export function formatPluginTable(table: Table): string {
  const columns = columnsOf(table);
  const body = renderTable({
    header: columns.map(titleOf),
    rows: table.rows.map((row) => columns.map((column, index) => formatCell(row[index], column))),
    align: columns.map((_, index) => (isTextColumn(table, index) ? 'left' : 'right')),
  });
  return [heading(table.title), body, ...(table.notes ?? []).map(printableLines)].join('\n');
}
