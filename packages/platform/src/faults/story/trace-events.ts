// The Trace Event format, which Perfetto and Chrome open. An instance is a process, and a hart is a thread.

import type { SystemEvent } from '../../system/index.js';
import type { RunResult } from '../experiment/result.js';
import { describeEvent, describeOutcome } from './chapters.js';
import type { Timeline } from './timeline.js';

const MICROSECONDS = 1e6;
/** Above every hart's. */
const RECOVERY_THREAD = 1000;

const ANSWERS: readonly SystemEvent['kind'][] = ['recovered', 'halted', 'instance-lost'];

type TraceEvent = Readonly<Record<string, unknown>>;

type Stretch = [name: string, start: number, end: number];

function markName({ kind, name, scope }: SystemEvent): string {
  return kind === 'escalated' ? `${scope} rung` : (name ?? kind);
}

/** The whole recovery, and nested in it the time between its marks. A step may be recorded as it begins or as it ends. */
function* stretchesOf(marks: readonly SystemEvent[], answer: string, endCycle: number): Generator<Stretch> {
  yield [describeEvent(marks[0]), marks[0].cycle, endCycle];
  if (marks.length === 1) return;
  for (const [index, mark] of marks.entries()) {
    const next = marks.at(index + 1);
    yield [`${markName(mark)} → ${next ? markName(next) : answer}`, mark.cycle, next?.cycle ?? endCycle];
  }
}

/** From each detection to the recovery or halt that answers it. Further detections on the way are part of it. */
function* recoveries(events: readonly SystemEvent[], endCycle: number): Generator<Stretch> {
  let marks: SystemEvent[] = [];
  for (const event of events.toSorted((a, b) => a.cycle - b.cycle)) {
    if (marks.length > 0 ? event.kind === 'step' || event.kind === 'escalated' : event.kind === 'detected') {
      marks.push(event);
    }
    // Giving a domain up is the answer to a failure that is only that domain's.
    const isLoss = event.kind === 'domain-lost' && marks[0]?.scope === 'domain';
    if (marks.length === 0 || !(isLoss || ANSWERS.includes(event.kind))) continue;
    yield* stretchesOf(marks, event.kind, event.cycle);
    marks = [];
  }
  if (marks.length > 0) yield* stretchesOf(marks, 'the end', endCycle);
}

function* traceEvents(timeline: Timeline, result: RunResult): Generator<TraceEvent> {
  const { system } = timeline;
  const time = (cycles: number): number => (cycles * MICROSECONDS) / system.scenario.machine.clockHz;
  // Perfetto gives 0 a meaning of its own, for both numbers.
  const track = (hart: number): { pid: number; tid: number } => ({
    pid: (system.instanceOf(hart)?.index ?? 0) + 1,
    tid: hart + 101,
  });
  const named = (what: string, name: string): TraceEvent => ({ ph: 'M', name: what, args: { name } });
  const span = (name: string, start: number, end: number): TraceEvent => ({
    ph: 'X',
    name,
    ts: time(start),
    dur: time(end - start),
    args: { cycle: start, cycles: end - start },
  });

  const instances = system.scenario.firmware ? [{ name: 'firmware', index: 0 }] : system.scenario.instances;
  for (const { name, index } of instances) {
    yield { ...named('process_name', name), pid: index + 1 };
    const lane = { pid: index + 1, tid: RECOVERY_THREAD + index };
    const stretches = [
      ...recoveries(
        result.events.filter((event) => event.instance === name),
        result.cycles,
      ),
    ];
    if (stretches.length > 0) yield { ...named('thread_name', 'recovery'), ...lane };
    for (const stretch of stretches) yield { ...span(...stretch), cat: 'recovery', ...lane };
  }
  for (const hart of timeline.slices.keys()) {
    yield { ...named('thread_name', `hart ${hart}`), ...track(hart) };
    for (const { name, mode, start, end } of timeline.spans(hart, result.cycles)) {
      if (mode !== 'idle') yield { ...span(name, start, end), cat: mode, ...track(hart) };
    }
  }
  for (const args of result.injections) {
    yield { ph: 'i', s: 't', cat: 'fault', name: args.fault, ts: time(args.cycle), ...track(args.hart), args };
  }
  for (const args of result.events) {
    yield {
      ph: 'i',
      s: 't',
      cat: args.kind,
      name: describeEvent(args),
      ts: time(args.cycle),
      ...track(args.hart),
      args,
    };
  }
  yield { ph: 'i', s: 'g', cat: 'outcome', name: describeOutcome(result), ts: time(result.cycles), ...track(0) };
}

/** The JSON text in pieces, since a long run's is too large for one string to be pleasant. */
export function* formatTrace(timeline: Timeline, result: RunResult): Generator<string> {
  let separator = '{"displayTimeUnit":"ns","traceEvents":[\n';
  for (const event of traceEvents(timeline, result)) {
    yield separator + JSON.stringify(event);
    separator = ',\n';
  }
  yield '\n]}\n';
}
