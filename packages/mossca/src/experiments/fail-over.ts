import { type CampaignLaboratory, parseFaults } from '@faultline/platform/faults';
import type { Cell, PaperExperiment, System, Table } from '@faultline/platform/system';
import { toMicroseconds } from '../commands.js';
import { planOfSystem } from '../flows.js';
import type { Member } from '../plan/topology.js';

const ROLES = ['Partition', 'OS server', 'I/O server'] as const;
/** A span of the mission in which every node has work, and how many moments of it are tried for each node. */
const TRIALS = {
  'mossca/avionics': { from: 950_000, to: 1_550_000, moments: 8 },
  'mossca/large': { from: 1_800_000, to: 5_400_000, moments: 1 },
};
/** Spreads moments over all phases of frames and heartbeats. */
const GOLDEN_RATIO = 0.618_033_988_75;

interface Kill {
  readonly role: (typeof ROLES)[number];
  readonly recovered: boolean;
  readonly detectedCycles: number;
  readonly resumedCycles: number;
}

function roleOf({ settings }: Member): Kill['role'] {
  return settings.server ? (settings.server.kind === 'os' ? 'OS server' : 'I/O server') : 'Partition';
}

async function killEachNode(
  laboratory: CampaignLaboratory,
  system: System,
  trials: (typeof TRIALS)['mossca/large'],
): Promise<Kill[]> {
  const { from, to, moments } = trials;
  const victims = planOfSystem(system).members.flatMap((member) => Array<Member>(moments).fill(member));
  const cycles = victims.map((_, index) => Math.floor(from + ((index * GOLDEN_RATIO) % 1) * (to - from)));
  const faultList = victims.map(({ places }, index) =>
    parseFaults(`core,hart=${places[0].node.instance.firstHart},cycle=${cycles[index]}`),
  );
  const kills: Kill[] = [];
  await laboratory.campaign(system, {
    faultList,
    onExperiment({ id, outcome, events }) {
      const after = (kind: string): number =>
        (events.find((event) => event.kind === kind)?.cycle ?? NaN) - cycles[id - 1];
      const times = { detectedCycles: after('detected'), resumedCycles: after('recovered') };
      kills.push({ role: roleOf(victims[id - 1]), recovered: outcome === 'recovered', ...times });
    },
  });
  return kills;
}

function row(system: System, role: Kill['role'], kills: readonly Kill[]): Cell[] {
  const recovered = kills.filter((kill) => kill.recovered);
  const spread = (key: 'detectedCycles' | 'resumedCycles'): Cell[] => {
    const cycles = recovered.map((kill) => kill[key]).sort((a, b) => a - b);
    return [cycles[cycles.length >> 1], cycles.at(-1)].map((it) =>
      it === undefined ? null : Math.round(toMicroseconds(system, it)),
    );
  };
  return [
    system.image.name,
    role,
    kills.length,
    recovered.length,
    ...spread('detectedCycles'),
    ...spread('resumedCycles'),
  ];
}

async function run(laboratory: CampaignLaboratory): Promise<Table[]> {
  const rows: Cell[][] = [];
  for (const [target, trials] of Object.entries(TRIALS).slice(0, laboratory.quick ? 1 : undefined)) {
    laboratory.progress(`killing each node of ${target}`);
    const system = await laboratory.build(target);
    const kills = await killEachNode(laboratory, system, laboratory.quick ? { ...trials, moments: 1 } : trials);
    rows.push(
      ...ROLES.map((role) =>
        row(
          system,
          role,
          kills.filter((kill) => kill.role === role),
        ),
      ),
    );
  }
  return [
    {
      title: "Time from a node's death until its work goes on elsewhere",
      columns: [
        'Scenario',
        'Node of',
        'Kills',
        'Recovered',
        'Detected, median (µs)',
        'Longest',
        'Resumed, median (µs)',
        'Longest resumption',
      ],
      rows,
      notes: [
        'A partition has resumed when the OS server hears that it runs on the spare, and a server when its replica is bound.',
      ],
    },
  ];
}

export const FAIL_OVER: PaperExperiment = { name: 'fail-over', title: 'A dead node is replaced', run };
