import type { RunResult } from '../experiment/result.js';
import { UNRECORDED, type Slice, type Timeline } from './timeline.js';

const COLUMNS = 72;
const LEGEND_COLUMNS = 100;
const MODE_SIGNS = { kernel: '#', monitor: '=', idle: '.', stopped: 'X' };
const DOMAIN_SIGNS = 'abcdefghijklmnopqrstuvwyz0123456789';
const OTHER_SIGN = '?';
const MARKS = [
  ['*', 'fault'],
  ['!', 'detected'],
  ['+', 'recovered'],
];

function wrap(items: readonly string[]): string[] {
  const lines = [''];
  for (const item of items) {
    if (lines[lines.length - 1].length + item.length > LEGEND_COLUMNS) lines.push('');
    lines[lines.length - 1] += `${item}  `;
  }
  return lines.map((line) => line.trimEnd());
}

/** One line for each hart. Each column shows what took most of its time. */
export function drawTimeline(timeline: Timeline, { cycles, injections, events }: RunResult): string {
  const step = Math.max(1, Math.ceil(cycles / COLUMNS));
  const columns = Math.ceil(cycles / step);
  const signs = new Map<string, string>();
  let domains = 0;
  const signOf = ({ name, mode }: Slice): string => {
    if (!signs.has(name)) {
      const sign = mode === 'user' ? (DOMAIN_SIGNS[domains++] ?? OTHER_SIGN) : MODE_SIGNS[mode];
      signs.set(name, name === UNRECORDED ? OTHER_SIGN : sign);
    }
    return signs.get(name) ?? OTHER_SIGN;
  };
  const lanes = timeline.slices.map((_, hart) => {
    const shares = Array.from({ length: columns }, () => new Map<string, { slice: Slice; cycles: number }>());
    for (const slice of timeline.spans(hart, cycles)) {
      for (let column = Math.floor(slice.start / step); column * step < slice.end; column++) {
        const overlap = Math.min(slice.end, (column + 1) * step) - Math.max(slice.start, column * step);
        shares[column].set(slice.name, { slice, cycles: (shares[column].get(slice.name)?.cycles ?? 0) + overlap });
      }
    }
    return shares.map((share) => signOf([...share.values()].sort((a, b) => b.cycles - a.cycles)[0].slice)).join('');
  });

  const moments = [...injections.map(({ cycle }) => ({ cycle, kind: 'fault' })), ...events];
  const marks = MARKS.filter(([, kind]) => moments.some((moment) => moment.kind === kind));
  const markRows = marks.map(([sign, kind]) => {
    const marked = new Set(
      moments.filter((moment) => moment.kind === kind).map(({ cycle }) => Math.floor(cycle / step)),
    );
    return [kind, Array.from({ length: columns + 1 }, (_, column) => (marked.has(column) ? sign : ' ')).join('')];
  });
  const rows = [...lanes.map((lane, hart) => [`hart ${hart}`, lane]), ...markRows];
  const width = Math.max(...rows.map(([label]) => label.length));
  const legend = [
    ...[...signs].map(([name, sign]) => `${sign} ${name}`),
    `(${step.toLocaleString('en-US')} cycles a column)`,
  ];
  return [...rows.map(([label, lane]) => `${label.padEnd(width)}  ${lane}`.trimEnd()), ...wrap(legend), ''].join('\n');
}
