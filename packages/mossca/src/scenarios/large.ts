// mossca/large: six rows like the core of mossca/avionics, each with its own I/O server and two spares, around two rows
// with the OS servers, the replicas and the cabin.

import type { DomainDefinition, ScenarioDefinition } from '@faultline/platform/system';
import type { DomainSettings, ObjectSettings, ScenarioSettings } from '../settings.js';
import { MeshBuilder } from './builder.js';

const SIDE = 8;
const ROWS = [0, 1, 2, 5, 6, 7];
/** Where each row's I/O replica and second spare are, in row 3 and row 4. */
const COLUMNS = [0, 1, 2, 5, 6, 7];
const MISSION = { firstFrame: 4, frames: 12, microseconds: 4000 };
const JUDGE = { name: 'mossca/frames', options: { slackCycles: 100_000, outageFrames: 3 } };
const READING = { bytes: 8 };
const QUEUE = { ...READING, messages: 4 };
const SAMPLES = { kind: 'sampling', ...READING, period: MISSION.microseconds, deadline: 100 } as const;

function partition(name: string, program: string, offset = 0): DomainDefinition {
  const { firstFrame, frames, microseconds } = MISSION;
  return { name, program: `mossca/${program}`, args: [firstFrame, frames, microseconds, offset], judge: JUDGE };
}

function addRow(mesh: MeshBuilder, row: number): Required<Pick<ScenarioSettings, 'channels' | 'objects'>> {
  const y = ROWS[row];
  const roles = ['sensor', 'control', 'actuator', 'position', 'guidance', 'display'];
  const names = roles.map((role) => `${role}${row}`);
  const [sensor, control, actuator, position, guidance, display] = names;
  const [io, navigation] = [`io${row}`, `navigation${row}`];
  const access = { as: 'io', slots: 1, deadline: 400 };
  const usesOs: DomainSettings = { processes: 1, uses: { os: { slots: 1, deadline: 1200 } } };
  const navigator: DomainSettings = { ...usesOs, partition: navigation, criticality: 'B' };
  mesh
    .server(io, { kind: 'io' }, [
      [3, y],
      [COLUMNS[row], 3],
    ])
    .domain([0, y], partition(sensor, 'sensor'), { criticality: 'A', uses: { [io]: { ...access, inputs: [0] } } })
    .domain([1, y], partition(control, 'control', 1000), { criticality: 'A' })
    .domain(
      [2, y],
      { ...partition(actuator, 'actuator', 2000), constants: { shaped: true } },
      { criticality: 'A', uses: { [io]: { ...access, outputs: [1] } } },
    )
    .domain([4, y], { ...partition(position, 'position'), application: navigation }, navigator)
    .domain([5, y], { ...partition(guidance, 'guidance'), application: navigation }, navigator)
    .domain([6, y], partition(display, 'display'), { ...usesOs, criticality: 'C' })
    .spare([7, y], names)
    .spare([COLUMNS[row], 4], [sensor, control, actuator, ...(row === 0 ? ['maintenance', 'entertainment'] : [])]);
  const fixes: ObjectSettings = { kind: 'buffer', name: 'fixes', partition: navigation, ...QUEUE };
  return {
    channels: [
      { ...SAMPLES, name: `air-data${row}`, port: 'air-data', from: sensor, to: control },
      { ...SAMPLES, name: `command${row}`, port: 'command', from: control, to: actuator },
      { kind: 'queuing', name: `route${row}`, port: 'route', from: guidance, to: display, ...QUEUE, deadline: 1200 },
    ],
    objects: [fixes],
  };
}

export function largeScenario(): ScenarioDefinition {
  const mesh = new MeshBuilder().server('os', { kind: 'os' }, [
    [3, 3],
    [4, 4],
  ]);
  const rows = ROWS.map((_, row) => addRow(mesh, row));
  mesh
    .domain([4, 3], partition('maintenance', 'relay', 3000), { criticality: 'D' })
    .domain(
      [3, 4],
      { ...partition('entertainment', 'entertainment'), instance: 'cabin' },
      { uses: { os: { slots: 1 }, io0: { as: 'io', rate: 120, outputs: [2] } } },
    );
  return mesh.build(
    {
      mesh: { width: SIDE, height: SIDE },
      channels: [
        ...rows.flatMap(({ channels }) => channels),
        { ...SAMPLES, name: 'cabin-status', port: 'watch', from: 'entertainment', to: 'maintenance' },
        { kind: 'queuing', name: 'notices', from: 'display0', to: 'entertainment', ...QUEUE },
      ],
      objects: rows.flatMap(({ objects }) => objects),
    },
    { description: 'An 8×8 mesh with 32 partitions, seven replicated servers and twelve spares', mayLose: ['cabin'] },
  );
}
