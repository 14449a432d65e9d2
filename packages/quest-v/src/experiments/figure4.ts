import type { Laboratory, PaperExperiment, Table } from '@faultline/platform/system';
import { cyclesOf, recordTimeline, type Slice, slicesWithin } from './timeline.js';

/** As in the scenario `quest-v/schedule`. */
const UNIT_CYCLES = 50_000;
const ORIGIN_CYCLE = 60 * UNIT_CYCLES;
const END_CYCLE = ORIGIN_CYCLE + 100 * UNIT_CYCLES;
const VCPUS = ['vcpu0', 'vcpu1', 'io'] as const;

export interface Share {
  /** In user mode, in the first hundred time units. */
  readonly units: number;
  /** Such as `0–1 11–28`, to the nearest unit. */
  readonly intervals: string;
}

function intervalsOf(slices: readonly Slice[]): string {
  const intervals: [number, number][] = [];
  for (const slice of slices) {
    const [start, end] = [slice.startCycle, slice.endCycle].map((cycle) =>
      Math.round((cycle - ORIGIN_CYCLE) / UNIT_CYCLES),
    );
    const last = intervals.at(-1);
    if (last?.[1] === start) last[1] = end;
    else if (end > start) intervals.push([start, end]);
  }
  return intervals.map((interval) => interval.join('–')).join(' ');
}

export async function measureFigure4(laboratory: Laboratory, server: string): Promise<Record<string, Share>> {
  const timeline = recordTimeline(
    await laboratory.build('quest-v/schedule', { set: { 'quest-v.server': server } }),
    END_CYCLE + UNIT_CYCLES,
  );
  const shareOf = (name: string): Share => {
    const slices = slicesWithin(timeline, name, ORIGIN_CYCLE, END_CYCLE);
    return { units: Number((cyclesOf(slices) / UNIT_CYCLES).toFixed(2)), intervals: intervalsOf(slices) };
  };
  return Object.fromEntries(VCPUS.map((name) => [name, shareOf(name)]));
}

async function run(laboratory: Laboratory): Promise<Table[]> {
  const rules = [
    { title: '(A) corrected', paper: [30, 40, 4], shares: await measureFigure4(laboratory, 'stanovich') },
    { title: '(B) POSIX', paper: [30, 46, 4], shares: await measureFigure4(laboratory, 'posix') },
  ];
  return [
    {
      title: 'Figure 4: time units in the first hundred',
      columns: ['Schedule', 'VCPU', { title: 'Paper', paper: true }, 'Measured', 'Runs during'],
      rows: rules.flatMap(({ title, paper, shares }) =>
        VCPUS.map((name, index) => [title, name, paper[index], shares[name].units, shares[name].intervals]),
      ),
      notes: [
        "A unit is 500 µs. The machine measures time in user mode, so the kernel's switches and heartbeats are missing from it.",
      ],
    },
  ];
}

export const FIGURE_4: PaperExperiment = {
  name: 'figure-4',
  title: 'Sporadic servers, corrected and as in POSIX',
  run,
};
