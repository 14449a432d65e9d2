import type { System } from '../../system/index.js';
import { Bench } from '../experiment/bench.js';
import type { RunResult } from '../experiment/result.js';
import { completeWatched, prepareOnBench, type RunSettings } from '../experiment/run.js';
import type { Faults } from '../spec/fault.js';
import { parseFaults } from '../spec/parse.js';
import * as words from './chapters.js';
import { findDivergence } from './divergence.js';
import { drawTimeline } from './timeline-text.js';
import { Timeline } from './timeline.js';

const MAX_EVENTS_TOLD = 200;

export interface Story extends RunResult {
  /** The fault, the first divergence, each detection and step of recovery, and the outcome. */
  readonly story: readonly words.Chapter[];
  /** What each hart was doing, as lines of text. */
  readonly timeline: string;
}

function eventChapters({ events }: RunResult): words.Chapter[] {
  const all = events.filter(({ kind }) => words.FAILURE_EVENTS.includes(kind));
  const told = all.slice(0, MAX_EVENTS_TOLD + 1);
  return told.map((event, index) => ({
    cycle: event.cycle,
    hart: event.hart,
    kind: event.kind,
    text: index < MAX_EVENTS_TOLD ? words.describeEvent(event) : `and ${all.length - index} more events from here on`,
  }));
}

/** `runWithFaults`, and what led from the fault to the outcome. */
export function replay(system: System, faults: Faults, settings: RunSettings = {}): Story {
  const parsed = parseFaults(faults);
  const bench = new Bench(system, settings, parsed);
  const divergence = parsed.length > 0 ? findDivergence(bench, bench.arm(parsed)) : [];
  const run = prepareOnBench(bench, parsed, false);
  const timeline = new Timeline(system);
  timeline.attach(run.machine);
  const result = completeWatched(run, settings);

  const traps = [...new Set([bench.traps.first, bench.traps.firstPrivileged])];
  const chapters = [
    ...result.injections.map((injection) => words.injectionChapter(system, injection)),
    ...divergence,
    ...traps.map((trap) => trap && words.trapChapter(system, trap)),
    system.scenario.firmware && words.outputChapter(system.observe(run.machine), bench.golden.observation),
    ...eventChapters(result),
  ];
  // A hart whose turn comes later in the round feels the fault at an earlier cycle of its own clock.
  const timeOf = (chapter: words.Chapter): number =>
    divergence.includes(chapter) ? Math.max(chapter.cycle, result.injections[0].cycle) : chapter.cycle;
  const story = chapters.filter((chapter) => chapter !== undefined).sort((a, b) => timeOf(a) - timeOf(b));
  story.push({
    cycle: result.cycles,
    hart: run.machine.currentHart,
    kind: 'outcome',
    text: words.describeOutcome(result),
  });
  return { ...result, story, timeline: drawTimeline(timeline, result) };
}

/** Symbols and output come from the guest, and must not drive the terminal. */
function printable(text: string): string {
  return text.replace(/(?!\n)\p{Cc}/gu, '?');
}

export function formatStory({ story, timeline }: Story): string {
  const rows = [
    ['cycle', 'hart', '', ''],
    ...story.map(({ cycle, hart, kind, text }) => [
      cycle.toLocaleString('en-US'),
      kind === 'outcome' ? '' : `${hart}`,
      kind,
      text,
    ]),
  ];
  const [cycles, harts, kinds] = [0, 1, 2].map((column) => Math.max(...rows.map((row) => row[column].length)));
  const lines = rows.map(([cycle, hart, kind, text]) =>
    [cycle.padStart(cycles), hart.padStart(harts), kind.padEnd(kinds), text].join('  ').trimEnd(),
  );
  return printable(`${lines.join('\n')}\n\n${timeline}`);
}
