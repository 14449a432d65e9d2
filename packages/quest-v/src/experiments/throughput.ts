import type { Cell, Laboratory, PaperExperiment, ScenarioDefinition, Table } from '@faultline/platform/system';
import { CYCLES_PER_MICROSECOND, domain, sandboxes, START_MICROSECONDS } from './scenarios.js';
import { recordTimeline } from './timeline.js';

const PERIOD_MICROSECONDS = 1000;
const MESSAGE_WORDS = 256;
const LIMIT_CYCLES = 100_000_000;

/** The receiver may have nearly all of its hart, so that the sender's budget is what sets the rate. */
export function stream(budget: number, isSignalled: boolean, messages: number): ScenarioDefinition {
  const args = [messages, MESSAGE_WORDS, Number(isSignalled), START_MICROSECONDS];
  const end = (name: string, instance: string, own: number): ReturnType<typeof domain> =>
    domain(
      name,
      'quest-v/stream',
      { vcpu: { budget: own, period: PERIOD_MICROSECONDS }, restart: 'never' },
      { instance, args },
    );
  return sandboxes(2, [end('sender', 's0', budget), end('receiver', 's1', PERIOD_MICROSECONDS)], {
    // A hart sees another's stores up to a round late, which would be most of the time that a message takes.
    machine: { harts: 2, roundCycles: 200 },
    settings: { 'quest-v': { channels: [{ between: ['sender', 'receiver'] }] } },
    options: { 'quest-v': { background: false } },
  });
}

/** Megabytes a second. Every budget gets about as many periods. */
export async function measureThroughput(laboratory: Laboratory, budget: number, isSignalled: boolean): Promise<number> {
  const messages = Math.round(budget * (laboratory.quick ? 0.2 : 0.8));
  const system = await laboratory.build(stream(budget, isSignalled, messages));
  const [last] = system.outputs(recordTimeline(system, LIMIT_CYCLES).observation.console).receiver;
  return Number(
    ((messages * MESSAGE_WORDS * 4) / (last.cycle / CYCLES_PER_MICROSECOND - START_MICROSECONDS)).toFixed(1),
  );
}

async function run(laboratory: Laboratory): Promise<Table[]> {
  const rows: Cell[][] = [];
  for (const budget of laboratory.quick ? [200, 800] : [100, 200, 400, 600, 800]) {
    rows.push([
      budget,
      await measureThroughput(laboratory, budget, false),
      await measureThroughput(laboratory, budget, true),
    ]);
  }
  return [
    {
      title: "Channel throughput in MB/s against the sender's budget in each millisecond",
      columns: ['Budget (µs)', 'Polled', 'Signalled'],
      rows,
      notes: [
        'Messages are 1 KiB. A sender that polls spends its budget while it waits, and one that is signalled pays for each switch.',
      ],
      chart: { kind: 'line', x: 'Budget (µs)', y: ['Polled', 'Signalled'], yLabel: 'MB/s' },
    },
  ];
}

export const THROUGHPUT: PaperExperiment = { name: 'throughput', title: 'VCPUs set the rate of a channel', run };
