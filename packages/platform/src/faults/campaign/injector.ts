import type { Engine } from '../../machine/index.js';
import type { System } from '../../system/index.js';
import type { ArmedFault } from '../experiment/arm.js';
import { sharedBench, type Bench } from '../experiment/bench.js';
import type { Site, Verdict } from '../experiment/result.js';
import { deadlineOf } from '../experiment/schedule.js';
import { targetOf } from '../experiment/site.js';
import { classAt } from '../pruning/classes.js';
import { isLive } from '../pruning/samples.js';
import { drawSample, faultAt, pointAt } from '../space/fault-space.js';
import type { Fault } from '../spec/fault.js';
import { parseFaults } from '../spec/parse.js';
import { planCampaign, type CampaignPlan } from './plan.js';
import type { Experiment } from './results.js';
import { checkSettings, type CampaignSettings } from './settings.js';

/** A row keeps this much more than the golden run has, so that a flood cannot fill memory or the database. */
const SPARE = { consoleCharacters: 16_384, events: 1024 };

interface Task {
  readonly faults: readonly Fault[];
  readonly model: number;
  readonly weight: number;
  readonly live: boolean;
}

function taskAt({ source, info }: CampaignPlan, index: number): Task {
  switch (source.kind) {
    case 'list':
      return { faults: parseFaults(source.runs[index]), model: 0, weight: 1, live: true };
    case 'points':
      return { faults: [faultAt(source.space, pointAt(source.space, index))], model: 0, weight: 1, live: true };
    case 'classes': {
      const { point, weight, live } = classAt(source.space, source.classes, index);
      return { faults: [faultAt(source.space, point)], model: 0, weight, live };
    }
    case 'samples': {
      const { model, points } = drawSample(source.spaces, info.seed, index);
      const live = !source.live || isLive(source.live, source.spaces, index, model, points[0]);
      return { faults: points.map((point) => faultAt(source.spaces[model], point)), model, weight: 1, live };
    }
  }
}

function trimmed(verdict: Verdict, golden: Verdict): Verdict {
  const [characters, events] = [golden.console.length + SPARE.consoleCharacters, golden.events.length + SPARE.events];
  if (verdict.console.length <= characters && verdict.events.length <= events) return verdict;
  // A slice of a string would keep the whole of it alive.
  const console = Buffer.from(verdict.console.slice(0, characters)).toString();
  return { ...verdict, console, events: verdict.events.slice(0, events) };
}

function execute(bench: Bench, armed: readonly ArmedFault[]): { verdict: Verdict; site: Site | null } {
  const { verdict, site } = bench.experiment(armed);
  return { verdict: trimmed(verdict, bench.goldenVerdict), site };
}

function foresee({ system, goldenVerdict }: Bench, [armed]: readonly ArmedFault[]): { verdict: Verdict; site: Site } {
  const { cycle = 0, hart = 0 } = deadlineOf(armed) ?? {};
  return { verdict: goldenVerdict, site: { cycle, hart, pc: 0, ...targetOf(system, armed) } };
}

/** Owns a machine, its golden run and checkpoints. Make one in each worker, and keep it. */
export class Injector {
  private bench: Bench | undefined;

  constructor(
    private readonly system: System,
    private readonly settings: { readonly engine?: Engine } = {},
  ) {}

  /** Checks the settings and lays the campaign out. The same system and settings give the same plan anywhere. */
  plan(settings: CampaignSettings = {}): CampaignPlan {
    const checked = checkSettings(this.system, settings);
    this.bench = sharedBench(this.system, { engine: this.settings.engine, limitCycles: checked.limitCycles });
    return planCampaign(this.bench, checked);
  }

  /** The rows of batch `index`, from 0: ids `index * batchSize + 1` and on. */
  runBatch(plan: CampaignPlan, index: number): Experiment[] {
    const { limitCycles, size, golden } = plan.info;
    if (!Number.isInteger(index) || index < 0 || index >= plan.batchCount)
      throw new RangeError(`there is no batch ${index}`);
    if (this.bench?.limitCycles !== limitCycles)
      this.bench = sharedBench(this.system, { ...this.settings, limitCycles });
    const { bench } = this;
    if (bench.golden.cycles !== golden.cycles || bench.golden.instructions !== golden.instructions) {
      throw new Error('the plan was made for another system: the golden runs differ');
    }
    const rows: Experiment[] = [];
    for (let row = index * plan.batchSize; row < Math.min((index + 1) * plan.batchSize, size); row++) {
      const { faults, model, weight, live } = taskAt(plan, row);
      const armed = bench.arm(faults);
      const { verdict, site } = live ? execute(bench, armed) : foresee(bench, armed);
      const fault = armed.map(({ text }) => text).join(';');
      rows.push({ id: row + 1, fault, model, weight, executed: live, site, ...verdict });
    }
    return rows;
  }
}
