import { type CampaignLaboratory, type CampaignOptions, runWithFaults, type Verdict } from '@faultline/platform/faults';
import type { Cell, PaperExperiment, System, Table } from '@faultline/platform/system';
import { planOfSystem } from '../flows.js';
import { metricsOf } from '../metrics.js';

const FAULTY = 'cabin';
const SEED = 2012;
const CAMPAIGNS = [
  { faults: 'reg', samples: 2400 },
  { faults: 'mem', samples: 2000 },
  { faults: 'code', samples: 500 },
  { faults: 'core', samples: 100 },
];
const QUICK_SHARE = 0.04;

export interface Containment {
  faults: number;
  masked: number;
  survived: number;
  /** Runs in which another partition's lines were not exactly the fault-free ones, or it was restarted. */
  wrong: number;
  /** Runs in which another partition missed a deadline, or a server overran a slot. */
  late: number;
  /** The most by which one partition's lines moved, all taken together. Those that talk to the cabin may. */
  shiftCycles: number;
}

function linesOf({ console }: Verdict, domains: readonly string[]): string {
  return domains.map((name) => console.split('\n').filter((line) => line.startsWith(`[${name} `))).join();
}

/** Stricter than the scenario's judges, which allow for the outage of a fail-over. */
export async function measureContainment(
  laboratory: CampaignLaboratory,
  system: System,
  options: CampaignOptions,
): Promise<Containment> {
  const golden = runWithFaults(system);
  const expected = metricsOf(golden).members;
  const others = planOfSystem(system).members.filter(
    (it) => it.partition !== undefined && it.domain.instance !== FAULTY,
  );
  const names = others.map(({ name }) => name);
  const lines = linesOf(golden, names);
  const tally: Containment = { faults: 0, masked: 0, survived: 0, wrong: 0, late: 0, shiftCycles: 0 };
  await laboratory.campaign(system, {
    ...options,
    where: FAULTY,
    onExperiment(run) {
      tally.faults++;
      tally.masked += Number(run.outcome === 'masked');
      tally.survived += Number(run.survived);
      if (!run.executed) return;
      const { members, overruns } = metricsOf(run);
      const differs = (key: 'starts' | 'deadlineMisses'): boolean =>
        names.some((name) => members[name][key] !== expected[name][key]);
      tally.wrong += Number(linesOf(run, names) !== lines || differs('starts'));
      tally.late += Number(differs('deadlineMisses') || overruns > 0);
      const shifts = names.map((name) => Math.abs(members[name].outputCycles - expected[name].outputCycles));
      tally.shiftCycles = Math.max(tally.shiftCycles, ...shifts);
    },
  });
  return tally;
}

async function run(laboratory: CampaignLaboratory): Promise<Table[]> {
  const system = await laboratory.build('mossca/avionics');
  const rows: Cell[][] = [];
  for (const { faults, samples } of CAMPAIGNS) {
    laboratory.progress(`${faults} faults in the ${FAULTY}`);
    const options = { faults, samples: laboratory.quick ? samples * QUICK_SHARE : samples, seed: SEED };
    const tally = await measureContainment(laboratory, system, options);
    rows.push([
      faults,
      tally.faults,
      tally.faults - tally.masked,
      tally.faults - tally.survived,
      tally.wrong,
      tally.late,
      tally.shiftCycles,
    ]);
  }
  return [
    {
      title: `Faults in the ${FAULTY}, and what the other partitions notice`,
      columns: [
        'Faults',
        'Runs',
        'Not masked',
        'Not survived',
        'Wrong output elsewhere',
        'Missed deadline elsewhere',
        'Largest shift of lines (cycles)',
      ],
      rows,
      notes: [`A run is not survived if the ${FAULTY}'s own output is wrong, which no partitioning prevents.`],
    },
  ];
}

export const CONTAINMENT: PaperExperiment = { name: 'containment', title: 'A fault stays in its partition', run };
