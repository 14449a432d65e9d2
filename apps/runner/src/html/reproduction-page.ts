import type { Cell, Column, Table } from '@faultline/platform/system';
import type { Reproduction } from '../library/reproduce.js';
import { columnsOf, formatCell, isTextColumn, titleOf } from '../text/plugin-tables.js';
import { paperFigure } from './charts/paper-figure.js';
import { markup, table, type Content, type Markup } from './markup.js';
import { page } from './page.js';

const LONGEST_BESIDE_FIGURE = 16;

function cellContent(cell: Cell | undefined, column: Column): Content {
  if (typeof cell !== 'object' || cell === null || cell.low === cell.high) return formatCell(cell, column);
  return markup`${formatCell(cell.value, column)}<small>${formatCell(cell.low, column)} to ${formatCell(cell.high, column)}</small>`;
}

function tablePart(source: Table, heading: string): Markup {
  const columns = columnsOf(source);
  const classes = columns.map(({ paper }, index) =>
    [!isTextColumn(source, index) && 'number', paper && 'paper'].filter(Boolean).join(' '),
  );
  const header = columns.map(
    (column, index) => markup`<th scope="col" class="${classes[index]}">${titleOf(column)}</th>`,
  );
  const rows = source.rows.map((row) =>
    columns.map((column, index) => markup`<td class="${classes[index]}">${cellContent(row[index], column)}</td>`),
  );
  const figure = paperFigure(source);
  const folded = figure && rows.length > LONGEST_BESIDE_FIGURE;
  const data = folded
    ? markup`<details><summary>The data</summary>${table(header, rows)}</details>`
    : table(header, rows);
  return markup`${source.title !== heading && markup`<h3>${source.title}</h3>`}${figure}${data}
${source.notes?.map((note) => markup`<p class="note">${note}</p>`)}`;
}

/** The report of `faultline reproduce`. */
export function reproductionPage({ plugin, version, quick, experiments }: Reproduction): string {
  const body = markup`<nav>${experiments.map(({ name }) => markup`<a href="#${name}">${name}</a>`)}</nav>
${quick && markup`<p class="warning">These figures are from small samples; leave out <code>--quick</code> for the full ones.</p>`}
${experiments.map(({ name, title, tables }) => markup`<section id="${name}"><h2>${title}</h2>${tables.map((each) => tablePart(each, title))}</section>\n`)}`;
  return page(`${plugin} ${version} beside its paper`, body);
}
