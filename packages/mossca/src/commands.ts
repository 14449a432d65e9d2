import type { Cell, PluginCommand, System, Table } from '@faultline/platform/system';
import { boundsOf, observeMesh, planOfSystem } from './flows.js';

export function toMicroseconds({ scenario }: System, cycles: number): number {
  return Math.round((cycles * 1e7) / scenario.machine.clockHz) / 10;
}

/** Each flow's bound beside the worst that a fault-free run shows. */
export function latencyTable(system: System, title: string): Table {
  const { flows } = observeMesh(system);
  return {
    title,
    columns: [
      'Flow',
      'Kind',
      'Messages',
      'Bound (µs)',
      'Worst observed (µs)',
      { title: 'Bound ÷ worst', format: 'ratio' },
    ],
    rows: flows.map(({ name, kind, messages, boundCycles, worstCycles }): Cell[] => [
      name,
      kind,
      messages,
      toMicroseconds(system, boundCycles),
      worstCycles && toMicroseconds(system, worstCycles),
      worstCycles && boundCycles / worstCycles,
    ]),
  };
}

function boundsTable(system: System): Table {
  const { periodSlots, slotCycles, servers } = planOfSystem(system);
  return {
    title: `Worst-case latencies of ${system.image.name}`,
    columns: ['Flow', 'Kind', 'Bound (µs)', 'Deadline (µs)', 'Of which (µs)'],
    rows: boundsOf(system).map(({ name, kind, boundCycles, deadlineCycles, terms }): Cell[] => [
      name,
      kind,
      toMicroseconds(system, boundCycles),
      deadlineCycles === undefined ? null : toMicroseconds(system, deadlineCycles),
      terms.map(({ cause, cycles }) => `${toMicroseconds(system, cycles)} ${cause}`).join(', '),
    ]),
    notes: [
      `The network's table has ${periodSlots} slots of ${slotCycles} cycles.`,
      ...servers.map(
        ({ member, round, slotCycles: cycles }) =>
          `A round of ${member.name} has ${round.length} slots of ${toMicroseconds(system, cycles)} µs.`,
      ),
    ],
  };
}

export const ANALYSE_COMMAND: PluginCommand = {
  name: 'analyse',
  description: 'the worst-case latency of each channel and server request',
  arguments: ['<target>'],
  options: { observe: { default: false, description: 'also run it, and give the worst latencies observed' } },
  async run([target], { observe }, laboratory) {
    const system = await laboratory.build(target);
    return [boundsTable(system), ...(observe ? [latencyTable(system, 'Observed in a fault-free run')] : [])];
  },
};
