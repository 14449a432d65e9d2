import {
  type CampaignLaboratory,
  type CampaignOptions,
  type Experiment,
  runWithFaults,
  type Verdict,
  wilson,
} from '@faultline/platform/faults';
import type { Cell, Domain, PaperExperiment, System, Table } from '@faultline/platform/system';
import { metricsOf } from '../metrics.js';

const FAULTY = 's1';
const MONITORS = 'monitor';

export interface Containment {
  faults: number;
  /** Runs in which another sandbox than the one that was hit had a wrong or missing line, missed a deadline, or was restarted. */
  escaped: number;
  detected: number;
  /** Of the detected. */
  servesAgain: number;
  survived: number;
}

function linesOf({ console }: Verdict, domain: string): string {
  return console
    .split('\n')
    .filter((line) => line.startsWith(`[${domain} `))
    .join('\n');
}

/** A replica says nothing, or what its service would have said. */
function saysTheSame({ name, output }: Domain, run: Verdict, golden: Verdict): boolean {
  const lines = linesOf(run, name);
  return lines === linesOf(golden, name) || lines === linesOf(golden, output).replaceAll(`[${output} `, `[${name} `);
}

/** The sandboxes that missed a deadline, had something restored, or put out anything else than they should. */
function disturbedIn({ scenario }: System, run: Verdict, golden: Verdict): string[] {
  return Object.entries(metricsOf(run).sandboxes)
    .filter(
      ([name, { jobsOnTime, restorations, componentRestorations }]) =>
        jobsOnTime !== metricsOf(golden).sandboxes[name].jobsOnTime ||
        restorations + componentRestorations > 0 ||
        scenario.domains.some((domain) => domain.instance === name && !saysTheSame(domain, run, golden)),
    )
    .map(([name]) => name);
}

/** The monitors' memory belongs to no one sandbox, so a fault there has escaped once it has reached two. */
function hasEscaped(system: System, run: Experiment, golden: Verdict, where: string | undefined): boolean {
  const disturbed = disturbedIn(system, run, golden);
  const hitHart = run.site?.register === undefined ? undefined : system.instanceOf(run.site.hart)?.name;
  const origin = where === MONITORS ? (hitHart ?? disturbed[0]) : FAULTY;
  return disturbed.some((name) => name !== origin);
}

/** Every request was answered in the end, and the faulty sandbox passed its probe unless it is known to be lost. */
function servesAgain(run: Verdict, golden: Verdict): boolean {
  const probe = `probe-${FAULTY}`;
  const isAnswered = metricsOf(run).services.net.answered === metricsOf(golden).services.net.answered;
  return (
    isAnswered &&
    (linesOf(run, probe).includes(linesOf(golden, probe)) || run.events.some(({ kind }) => kind === 'instance-lost'))
  );
}

/** A fault in a register of the sandbox's hart may come while its monitor runs. Those are counted apart. */
export async function measureContainment(
  laboratory: CampaignLaboratory,
  system: System,
  options: CampaignOptions,
): Promise<Record<'sandbox' | 'monitor', Containment>> {
  const golden = runWithFaults(system);
  const empty = (): Containment => ({ faults: 0, escaped: 0, detected: 0, servesAgain: 0, survived: 0 });
  const tallies = { sandbox: empty(), monitor: empty() };
  await laboratory.campaign(system, {
    ...options,
    onExperiment(run) {
      const isInMonitor =
        options.where === MONITORS || (run.site?.register !== undefined && run.site.function?.startsWith('monitor:'));
      const tally = isInMonitor ? tallies.monitor : tallies.sandbox;
      const isDetected = run.detected || run.events.some(({ kind }) => kind === 'detected');
      tally.faults++;
      tally.survived += Number(run.survived);
      tally.escaped += Number(run.executed && hasEscaped(system, run, golden, options.where));
      tally.detected += Number(isDetected);
      tally.servesAgain += Number(isDetected && servesAgain(run, golden));
    },
  });
  return tallies;
}

function row(title: string, { faults, escaped, detected, servesAgain, survived }: Containment): Cell[] {
  return [title, faults, escaped, detected, detected === 0 ? null : wilson(servesAgain, detected), faults - survived];
}

async function run(laboratory: CampaignLaboratory): Promise<Table[]> {
  const system = await laboratory.build('quest-v/sandboxes');
  const scale = laboratory.quick ? 0.04 : 1;
  const campaigns = [
    { faults: 'reg', where: FAULTY, samples: 10_000 },
    { faults: 'mem', where: FAULTY, samples: 10_000 },
    { faults: 'core', where: FAULTY, samples: 100 },
    { faults: 'reg', where: MONITORS, samples: 2000 },
    { faults: 'mem', where: MONITORS, samples: 10_000 },
  ];
  const rows: Cell[][] = [];
  for (const { faults, where, samples } of campaigns) {
    laboratory.progress(`${faults} faults in ${where}`);
    const { sandbox, monitor } = await measureContainment(laboratory, system, {
      faults,
      where,
      samples: samples * scale,
      seed: 2012,
    });
    if (sandbox.faults > 0) rows.push(row(`${faults}, ${FAULTY}`, sandbox));
    if (monitor.faults > 0)
      rows.push(row(`${faults}, ${where === FAULTY ? `monitor of ${FAULTY}` : 'any monitor'}`, monitor));
  }
  return [
    {
      title: 'Faults in one sandbox, and in the monitors',
      columns: [
        'Faults',
        'Runs',
        'Reached another sandbox',
        'Detected',
        { title: 'Serves again', format: 'percent' },
        'Not survived',
      ],
      rows,
      notes: [
        'A fault has reached a sandbox if that missed a deadline, had a wrong or missing line, or had anything restored.',
        `It serves again if every request is answered in the end, and ${FAULTY} passes its probe or is known to be lost.`,
      ],
    },
  ];
}

export const CONTAINMENT: PaperExperiment = { name: 'containment', title: 'A fault stays in its sandbox', run };
