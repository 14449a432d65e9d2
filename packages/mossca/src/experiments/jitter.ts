import type { Cell, Laboratory, PaperExperiment, ScenarioDefinition, System, Table } from '@faultline/platform/system';
import { toMicroseconds } from '../commands.js';
import { observeMesh } from '../flows.js';
import { MeshBuilder } from '../scenarios/builder.js';

const MISSION = { firstFrame: 3, frames: 24, microseconds: 1000 };
const ACTUATOR_LINE = 1;

/** Sensor, control and actuator, whose I/O server a fourth partition loads as hard as it may. */
export function chainScenario(shaped: boolean): ScenarioDefinition {
  const { firstFrame, frames, microseconds } = MISSION;
  const args = (offset: number): number[] => [firstFrame, frames, microseconds, offset];
  const samples = { kind: 'sampling', bytes: 8, period: microseconds } as const;
  const load = [firstFrame * microseconds, (firstFrame + frames) * microseconds, 1, 2];
  return new MeshBuilder()
    .server('os', { kind: 'os' }, [[0, 0]])
    .server('io', { kind: 'io' }, [[1, 0]])
    .domain(
      [2, 0],
      { name: 'sensor', program: 'mossca/sensor', args: args(0) },
      { uses: { io: { slots: 1, inputs: [0] } } },
    )
    .domain([0, 1], { name: 'control', program: 'mossca/control', args: args(450) })
    .domain(
      [1, 1],
      { name: 'actuator', program: 'mossca/actuator', args: args(600), constants: { shaped } },
      { uses: { io: { slots: 1, outputs: [ACTUATOR_LINE] } } },
    )
    .domain(
      [2, 1],
      { name: 'load', program: 'mossca/saturate', args: load },
      { uses: { io: { rate: 40, inputs: [2], outputs: [3] } } },
    )
    .build({
      mesh: { width: 3, height: 2 },
      channels: [
        { ...samples, name: 'air-data', from: 'sensor', to: 'control' },
        { ...samples, name: 'command', from: 'control', to: 'actuator' },
      ],
    });
}

/** The cycle within its frame at which each of the actuator's values went out. */
export function outputPhases(system: System): number[] {
  const frameCycles = (MISSION.microseconds * system.scenario.machine.clockHz) / 1e6;
  return observeMesh(system).actuations.flatMap(({ line, cycle }) =>
    line === ACTUATOR_LINE ? cycle % frameCycles : [],
  );
}

async function run(laboratory: Laboratory): Promise<Table[]> {
  const rows: Cell[][] = [];
  for (const shaped of [false, true]) {
    const system = await laboratory.build(chainScenario(shaped));
    const phases = outputPhases(system);
    const [earliest, latest] = [Math.min(...phases), Math.max(...phases)];
    const times = [earliest, latest, latest - earliest].map((cycles) => toMicroseconds(system, cycles));
    rows.push([shaped ? 'shaped' : 'at once', phases.length, ...times]);
  }
  const columns = ['Output', 'Frames', 'Earliest (µs)', 'Latest (µs)', 'Jitter (µs)'];
  return [{ title: "When in its frame the actuator's value reaches the field bus", columns, rows }];
}

export const JITTER: PaperExperiment = { name: 'jitter', title: 'The I/O server shapes jitter', run };
