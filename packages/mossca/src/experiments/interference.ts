import type { Cell, Laboratory, Overrides, PaperExperiment, System, Table } from '@faultline/platform/system';
import { type MeshRun, observeMesh } from '../flows.js';
import { metricsOf } from '../metrics.js';

const BABBLER = 'entertainment';
/** It then repeats its status 131,072 times in each frame, as fast as it can. */
const BABBLE = `mem,addr=${BABBLER}:statusRepeats,bit=17,cycle=550000`;

export interface Interference {
  /** Between other partitions and their servers, in the fault-free run. */
  readonly messages: number;
  /** Those that came on another cycle, or not at all. */
  readonly moved: number;
  readonly worstDelayCycles: number;
  /** The babbler's samples that got through. */
  readonly babbled: number;
  readonly run: MeshRun;
}

/** By connection. The OS server's orders and the replicas' logs are not the partitions' messages. */
function arrivalsOfOthers({ deliveries }: MeshRun): Map<number, number[]> {
  const arrivals = new Map<number, number[]>();
  for (const { connection, from, to, arrived } of deliveries) {
    if (!from || !to || from === BABBLER || to === BABBLER) continue;
    arrivals.set(connection, [...(arrivals.get(connection) ?? []), arrived]);
  }
  return arrivals;
}

export function measureInterference(system: System, fault = BABBLE): Interference {
  const run = observeMesh(system, fault);
  const observed = arrivalsOfOthers(run);
  const delays = [...arrivalsOfOthers(observeMesh(system))].flatMap(([connection, cycles]) =>
    cycles.map((cycle, index) => (observed.get(connection)?.[index] ?? NaN) - cycle),
  );
  return {
    messages: delays.length,
    moved: delays.filter((delay) => delay !== 0).length,
    worstDelayCycles: Math.max(0, ...delays.filter((delay) => delay > 0)),
    babbled: run.deliveries.filter(({ from, to }) => from === BABBLER && to === 'maintenance').length,
    run,
  };
}

async function run(laboratory: Laboratory): Promise<Table[]> {
  const variants: [string, string, string, Overrides][] = [
    ['time division', 'on', 'on', {}],
    ['time division', 'off', 'on', { set: ['mossca.policing=false'] }],
    ['best effort', 'on', 'on', { set: ['mossca.arbitration=best-effort'] }],
    ['best effort', 'off', 'on', { set: ['mossca.arbitration=best-effort', 'mossca.policing=false'] }],
    ['time division', 'on', 'off', { with: [] }],
    ['time division', 'off', 'off', { with: [], set: ['mossca.policing=false'] }],
  ];
  const rows: Cell[][] = [];
  for (const [arbitration, policing, recovery, overrides] of variants.slice(0, laboratory.quick ? 4 : undefined)) {
    laboratory.progress(`${arbitration}, policing ${policing}, recovery ${recovery}`);
    const result = measureInterference(await laboratory.build('mossca/avionics', overrides));
    const { messages, moved, worstDelayCycles, babbled } = result;
    rows.push([
      arbitration,
      policing,
      recovery,
      babbled,
      metricsOf(result.run).cutOffs,
      messages,
      moved,
      worstDelayCycles,
    ]);
  }
  return [
    {
      title: "The other partitions' messages while the cabin babbles",
      columns: [
        'Arbitration',
        'Policing',
        'Recovery',
        "Babbler's samples",
        'Cut off',
        "Others' messages",
        'On another cycle',
        'Worst delay (cycles)',
      ],
      rows,
      notes: [`The fault is ${BABBLE}. Each row is compared with the fault-free run of its own configuration.`],
    },
  ];
}

export const INTERFERENCE: PaperExperiment = {
  name: 'interference',
  title: 'A babbling partition moves nobody else',
  run,
};
