import type { Cell, Table } from '@faultline/platform/system';
import { dot, line, ruleX, ruleY, text, type PlotOptions } from '@observablehq/plot';
import { columnsOf, formatCell, titleOf } from '../../text/plugin-tables.js';
import { legend, markup, type Markup } from '../markup.js';
import { SERIES } from '../style.js';
import { chart, colour, shortCount, type Frame } from './chart.js';

const BAR_PIXELS = 14;
const CAPTION_PIXELS = 22;
const MOST_TICKS = 12;

interface Point {
  readonly row: number;
  readonly series: number;
  readonly paint: string;
  readonly value: number;
  readonly low: number;
  readonly high: number;
}

interface Figure {
  /** The cell of each row in the x column, as text and, if all are numbers, as these. */
  readonly names: readonly string[];
  readonly numbers?: readonly number[];
  readonly xLabel: string;
  readonly series: readonly { readonly text: string; readonly colour: string; readonly paper: boolean }[];
  readonly points: readonly Point[];
  /** The scale of the values. */
  readonly scale: NonNullable<PlotOptions['x']>;
  /** Where bars start. */
  readonly floor: number;
  /** The series of each row add up to 100%, so its bars are stacked. */
  readonly partsOfWhole: boolean;
}

function estimateOf(cell: Cell | undefined, factor: number): Pick<Point, 'value' | 'low' | 'high'> | undefined {
  if (cell === null || cell === undefined || typeof cell === 'string') return undefined;
  const { value, low, high } = typeof cell === 'number' ? { value: cell, low: cell, high: cell } : cell;
  return Number.isFinite(value) ? { value: value * factor, low: low * factor, high: high * factor } : undefined;
}

/** A logarithmic axis has too many ticks to name any but the powers of ten. */
function tickText(value: number, log = false): string {
  if (log && Math.abs(Math.log10(value) - Math.round(Math.log10(value))) > 1e-9) return '';
  return (value < 0 ? '−' : '') + shortCount(Math.abs(value));
}

function figureOf(table: Table, { x, y, yLabel, log }: NonNullable<Table['chart']>): Figure | undefined {
  const columns = columnsOf(table);
  const indexOf = (title: string): number => columns.findIndex((column) => column.title === title);
  const [xIndex, yIndices] = [indexOf(x), y.map(indexOf).filter((index) => index >= 0)];
  const percent = yIndices.every((index) => columns[index].format === 'percent');
  const onePaper = yIndices.filter((index) => columns[index].paper).length === 1;
  const series = yIndices.map((index, position) => {
    const paper = columns[index].paper ?? false;
    return {
      text: titleOf(columns[index]),
      colour: paper && onePaper ? 'paper' : SERIES[position % SERIES.length],
      paper,
    };
  });
  const found = table.rows.flatMap((cells, row) =>
    yIndices.flatMap((index, position) => {
      const figure = estimateOf(cells[index], percent ? 100 : 1);
      return figure && (!log || figure.value > 0)
        ? [{ row, series: position, paint: colour(series[position].colour), ...figure }]
        : [];
    }),
  );
  if (xIndex < 0 || found.length === 0) return undefined;
  const floor = log ? 10 ** (Math.ceil(Math.log10(Math.min(...found.map(({ value }) => value)))) - 1) : 0;
  const points = log ? found.map((point) => ({ ...point, low: Math.max(point.low, floor) })) : found;
  const cells = table.rows.map((row) => row[xIndex]);
  const title = yLabel ?? (series.length === 1 ? series[0].text : 'value');
  const sums = cells.map((_, row) => points.reduce((sum, point) => sum + (point.row === row ? point.value : 0), 0));
  const partsOfWhole =
    percent &&
    !log &&
    series.length > 2 &&
    !series.some(({ paper }) => paper) &&
    sums.every((sum) => Math.abs(sum - 100) < 0.01);
  return {
    names: cells.map((cell) => formatCell(cell, columns[xIndex])),
    numbers: cells.every((cell) => typeof cell === 'number') ? cells : undefined,
    xLabel: x,
    series,
    points,
    floor,
    partsOfWhole,
    scale: {
      type: log ? 'log' : 'linear',
      grid: true,
      nice: true,
      tickFormat: (value: number) => tickText(value, log),
      labelArrow: 'none',
      label: percent && !title.includes('%') ? `${title} (%)` : title,
    },
  };
}

/** Sideways, each group under its name, since the rows of a paper's table have long names. */
function bars({ names, series, points, scale, floor, partsOfWhole }: Figure, { narrow }: Frame): PlotOptions {
  const groupPixels = CAPTION_PIXELS + (partsOfWhole ? 1 : series.length) * BAR_PIXELS;
  const below = ({ row, series: position }: Point): number =>
    points.reduce((sum, other) => sum + (other.row === row && other.series < position ? other.value : 0), 0);
  const start = (point: Point): number => (partsOfWhole ? below(point) : floor);
  const end = (point: Point): number => (partsOfWhole ? below(point) : 0) + point.value;
  const top = ({ row, series: position }: Point): number =>
    row * groupPixels + CAPTION_PIXELS + (partsOfWhole ? 0 : position) * BAR_PIXELS;
  const middle = (point: Point): number => top(point) + BAR_PIXELS / 2;
  return {
    marginTop: 0,
    marginLeft: 14,
    height: names.length * groupPixels + 48,
    x: { ...scale, ticks: narrow ? 4 : 8, labelAnchor: 'center' },
    y: { axis: null, type: 'linear', domain: [names.length * groupPixels + 6, 0] },
    color: { type: 'identity' },
    marks: [
      ruleY(points, { x1: start, x2: end, y: middle, stroke: 'paint', strokeWidth: BAR_PIXELS - 2 }),
      ruleY(partsOfWhole ? [] : points, { x1: 'low', x2: 'high', y: middle, strokeWidth: 1.5 }),
      ruleX([floor]),
      text(names, {
        y: (_, row: number) => row * groupPixels + CAPTION_PIXELS - 8,
        text: (name: string) => name,
        frameAnchor: 'left',
        dx: 5,
        lineWidth: narrow ? 28 : 75,
        textOverflow: 'ellipsis',
      }),
    ],
  };
}

function lines({ names, numbers, xLabel, series, points, scale, floor }: Figure, { narrow, fit }: Frame): PlotOptions {
  const x = ({ row }: Point): number => numbers?.[row] ?? row;
  const doubling =
    numbers !== undefined &&
    numbers.length > 3 &&
    numbers.every((value, row) => row === 0 || (value > 0 && value >= 2 * numbers[row - 1])) &&
    numbers[0] > 0;
  const step = Math.ceil(names.length / (narrow ? 3 : MOST_TICKS));
  const axis: PlotOptions['x'] = numbers
    ? {
        type: doubling ? 'log' : 'linear',
        ticks: doubling ? [...numbers] : narrow ? 5 : 10,
        tickFormat: (value: number) => String(value),
      }
    : {
        type: 'point',
        ticks: names.map((_, row) => row).filter((row) => row % step === 0),
        tickFormat: (row: number) => fit(names[row]),
      };
  return {
    height: 320,
    marginTop: 28,
    marginLeft: 48,
    x: { ...axis, label: xLabel, labelArrow: 'none', labelAnchor: 'center' },
    y: { ...scale, ticks: 6 },
    color: { type: 'identity' },
    marks: [
      ruleY([floor]),
      ...series.map(({ colour: name, paper }, position) =>
        line(
          points.filter((point) => point.series === position),
          { x, y: 'value', stroke: colour(name), strokeWidth: 2, strokeDasharray: paper ? '5 4' : undefined },
        ),
      ),
      ruleX(points, { x, y1: 'low', y2: 'high', stroke: 'paint' }),
      dot(points, { x, y: 'value', fill: 'paint' }),
    ],
  };
}

/** The figure that a plugin's table asks for, if it has anything to draw. */
export function paperFigure(table: Table): Markup | undefined {
  const figure = table.chart && figureOf(table, table.chart);
  if (!figure) return undefined;
  const draw = table.chart?.kind === 'line' ? lines : bars;
  return markup`${figure.series.length > 1 && legend(figure.series)}${chart(table.title, (frame) => draw(figure, frame))}`;
}
