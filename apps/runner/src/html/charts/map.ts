import { OUTCOMES } from '@faultline/platform/faults';
import { formatSize } from '@faultline/platform/support';
import { axisY, frame as border, ruleY, type RenderFunction } from '@observablehq/plot';
import type { FaultMap } from '../digest/fault-map.js';
import type { Markup } from '../markup.js';
import { chart, colour, shortCount } from './chart.js';

const SVG = 'http://www.w3.org/2000/svg';
const LABEL_PIXELS = 13;
const MOST_LANE_PIXELS = 26;
const PLOT_PIXELS = 440;
const MARGINS = { marginTop: 26, marginBottom: 42, marginRight: 18 };
/** Even the palest is plain to see, so that one failure among many masked faults is not lost. */
const OPACITIES = [0.55, 0.75, 1];

type Rows = ReturnType<FaultMap['rows']>;

/** The commonest outcome other than `masked`, as deep as the share that is not masked. */
function paintOf(weights: Float64Array): string | undefined {
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  if (total === 0) return undefined;
  const [masked, ...others] = weights;
  const most = Math.max(...others);
  if (most === 0) return 'masked 0.6';
  const depth = Math.min(OPACITIES.length - 1, Math.floor((1 - masked / total) * OPACITIES.length));
  return `${OUTCOMES[1 + others.indexOf(most)]} ${OPACITIES[depth]}`;
}

/** One path for each paint, in units of cells, with runs joined. An element for each cell would take megabytes. */
function pathsOf(rows: Rows, columns: number): Map<string, string> {
  const paths = new Map<string, string>();
  rows.forEach(({ weights }, row) => {
    const paints = Array.from({ length: columns }, (_, column) =>
      paintOf(weights.subarray(column * OUTCOMES.length, (column + 1) * OUTCOMES.length)),
    );
    for (let start = 0, end = 1; start < columns; start = end++) {
      const paint = paints[start];
      while (end < columns && paints[end] === paint) end++;
      if (paint) paths.set(paint, `${paths.get(paint) ?? ''}M${start} ${row}h${end - start}v1H${start}z`);
    }
  });
  return paths;
}

function cells(paths: ReadonlyMap<string, string>, columns: number, lanes: number): RenderFunction {
  return (
    _index,
    _scales,
    _values,
    { width, height, marginLeft, marginRight, marginTop, marginBottom },
    { document },
  ) => {
    const group = document.createElementNS(SVG, 'g');
    const scale = [(width - marginLeft - marginRight) / columns, (height - marginTop - marginBottom) / lanes];
    group.setAttribute('transform', `translate(${marginLeft},${marginTop}) scale(${scale.join()})`);
    group.setAttribute('shape-rendering', 'crispEdges');
    for (const [paint, outline] of paths) {
      const [outcome, opacity] = paint.split(' ');
      const path = group.appendChild(document.createElementNS(SVG, 'path'));
      for (const [name, value] of Object.entries({ d: outline, fill: colour(outcome), opacity }))
        path.setAttribute(name, value);
    }
    return group;
  };
}

interface Band {
  readonly name: string;
  readonly start: number;
  end: number;
  emphasis: number;
}

/** Neighbouring lanes of one symbol form a band. */
function bandsOf(rows: Rows): Band[] {
  const bands: Band[] = [];
  rows.forEach(({ name, emphasis }, row) => {
    const last = bands.at(-1);
    if (last?.name === name) [last.end, last.emphasis] = [row + 1, last.emphasis + emphasis];
    else bands.push({ name, start: row, end: row + 1, emphasis });
  });
  return bands;
}

const middleOf = ({ start, end }: Band): number => (start + end) / 2;

/** Where labels would collide, the band with more failures keeps its own. */
function labelled(bands: readonly Band[], lanePixels: number): Band[] {
  const kept: Band[] = [];
  for (const band of bands.toSorted((a, b) => b.emphasis - a.emphasis)) {
    if (kept.every((other) => Math.abs(middleOf(other) - middleOf(band)) * lanePixels >= LABEL_PIXELS)) kept.push(band);
  }
  return kept;
}

export function mapChart(map: FaultMap): Markup {
  const rows = map.rows();
  const fitting = Math.min(MOST_LANE_PIXELS, Math.ceil(PLOT_PIXELS / rows.length));
  const lanePixels = map.axis === 'address' ? fitting : Math.max(LABEL_PIXELS, fitting);
  const bands = bandsOf(rows);
  const labels = labelled(bands, lanePixels);
  const paths = pathsOf(rows, map.columns);
  const title =
    map.axis === 'address'
      ? `address, ${map.laneBytes === 1 ? '1 byte' : formatSize(map.laneBytes)} a row, by symbol`
      : map.axis;
  return chart(`Outcomes by time and ${map.axis}`, ({ narrow, fit, marginFor }) => ({
    ...MARGINS,
    marginLeft: marginFor(labels.map(({ name }) => name)),
    height: rows.length * lanePixels + MARGINS.marginTop + MARGINS.marginBottom,
    x: {
      domain: [map.from, Math.max(map.to, map.from + 1)],
      ticks: narrow ? 4 : 10,
      tickFormat: shortCount,
      label: 'time of the fault (cycles)',
      labelArrow: 'none',
      labelAnchor: 'center',
    },
    y: { domain: [rows.length, 0], label: title },
    marks: [
      cells(paths, map.columns, rows.length),
      ruleY(bands.slice(1), {
        y: 'start',
        stroke: colour(map.axis === 'address' ? 'faint' : 'page'),
        strokeWidth: map.axis === 'address' ? 0.5 : 1,
      }),
      axisY(labels, {
        y: middleOf,
        text: ({ name }: Band) => fit(name),
        tickSize: 3,
        label: title,
        labelArrow: 'none',
        labelAnchor: 'top',
      }),
      border({ stroke: colour('rule') }),
    ],
  }));
}
