// Runs the faulty and the golden machine side by side, to see what became of a fault.

import { PC_REGISTER, REGISTER_NAMES, type Machine, type Observer } from '../../machine/index.js';
import type { System } from '../../system/index.js';
import type { ArmedFault } from '../experiment/arm.js';
import type { Bench } from '../experiment/bench.js';
import { endingOf } from '../experiment/finish.js';
import { checkpointBefore } from '../experiment/golden.js';
import type { Site } from '../experiment/result.js';
import { describeCode, describeData, type Chapter } from './chapters.js';

const STRIDE_CYCLES = 4096;
/** Both machines interpret, so the search gives up after a few seconds' worth. */
const MAX_INSTRUCTIONS = 20_000_000;
const READERS = {
  data: 'read by',
  fetch: 'executed at',
  walk: 'read as a page-table entry for',
  device: 'read by a device near',
};

interface Step {
  readonly cycle: number;
  readonly pc: number;
  /** Among all harts' steps. */
  readonly order: number;
}

/** What each hart executed in one stride. */
class Path implements Observer {
  steps: Step[][] = [];
  private count = 0;

  constructor(readonly machine: Machine) {}

  clear(): void {
    this.steps = this.machine.harts.map(() => []);
  }

  instruction(hart: number, cycle: number, pc: number): void {
    this.steps[hart].push({ cycle, pc, order: this.count++ });
  }
}

/** Also notes the first access to what the fault hit. */
class FaultyPath extends Path {
  firstUse: Chapter | undefined;

  constructor(
    private readonly system: System,
    machine: Machine,
    private readonly armed: ArmedFault,
    private readonly site: Site,
  ) {
    super(machine);
  }

  private note(hart: number, cycle: number, kind: 'read' | 'overwritten', verb: string): void {
    const { address, register, fault } = this.armed;
    // A stuck bit outlasts a write.
    if (this.firstUse || (kind === 'overwritten' && fault.kind === 'stuck')) return;
    const subject = address === undefined ? REGISTER_NAMES[register] : describeData(this.system, address);
    const pc = this.steps[hart].at(-1)?.pc ?? this.machine.harts[hart].pc;
    this.firstUse = { cycle, hart, kind, text: `${subject} is ${verb} ${describeCode(this.system, pc, hart)}` };
  }

  private isTarget(hart: number, register: number): boolean {
    return hart === this.site.hart && register === this.armed.register && register !== PC_REGISTER;
  }

  private covers(address: number, length: number): boolean {
    const target = this.armed.address;
    return target !== undefined && target >= address && target < address + length;
  }

  registerRead(hart: number, cycle: number, register: number): void {
    if (this.isTarget(hart, register)) this.note(hart, cycle, 'read', 'first read by');
  }

  registerWrite(hart: number, cycle: number, register: number): void {
    if (this.isTarget(hart, register)) this.note(hart, cycle, 'overwritten', 'overwritten, unread, by');
  }

  memoryRead(hart: number, cycle: number, address: number, length: number, source: keyof typeof READERS): void {
    if (this.covers(address, length)) this.note(hart, cycle, 'read', `first ${READERS[source]}`);
  }

  memoryWrite(hart: number, cycle: number, address: number, length: number): void {
    if (this.covers(address, length)) this.note(hart, cycle, 'overwritten', 'overwritten, unread, by');
  }
}

/** The first in the order of execution, which among harts is not that of their clocks. */
function firstDifference(system: System, faulty: Path, golden: Path): Chapter | undefined {
  const differences = faulty.steps.flatMap((ours, hart) => {
    const theirs = golden.steps[hart];
    const isSame = (step: number): boolean =>
      ours[step].pc === theirs[step]?.pc && ours[step].cycle === theirs[step].cycle;
    let step = 0;
    while (step < ours.length && isSame(step)) step++;
    const pair: (Step | undefined)[] = [ours[step], theirs[step]];
    const cycle = Math.min(...pair.map((each) => each?.cycle ?? Infinity));
    // A hart that had no more turn before its run ended has not taken another path.
    if ([faulty, golden].some(({ machine }) => machine.harts[hart].cycle <= cycle)) return [];
    const present = pair.map((each) => (each?.cycle === cycle ? each : undefined));
    const [here, there] = present.map((each) => (each ? describeCode(system, each.pc, hart) : 'nothing'));
    const chapter = { cycle, hart, kind: 'diverged', text: `runs ${here}, where the golden run has ${there}` };
    return { chapter, order: Math.min(...present.map((each) => each?.order ?? Infinity)) };
  });
  return differences.sort((a, b) => a.order - b.order)[0]?.chapter;
}

/** The first use of what the first fault hit, and the first instruction at which the two runs part. */
export function findDivergence(bench: Bench, faults: readonly ArmedFault[]): Chapter[] {
  const { system, machine, limitCycles } = bench;
  const schedule = bench.begin(faults, true);
  if (schedule.advance({ untilCycle: limitCycles }) !== 'landed') return [];
  const [{ armed, site }] = schedule.progress.landings;
  const twin = system.createMachine({ engine: machine.config.engine });
  const here = { hart: machine.currentHart, cycle: machine.harts[machine.currentHart].cycle };
  twin.restore(checkpointBefore(bench.golden, [here]).snapshot);
  system.run(twin, { untilCycle: here.cycle, hart: here.hart });

  const [faulty, golden] = [new FaultyPath(system, machine, armed, site), new Path(twin)];
  machine.observe(faulty);
  twin.observe(golden);
  const lastInstruction = machine.instructions + MAX_INSTRUCTIONS;
  let parting: Chapter | undefined;
  for (let isOver = false; !parting && !isOver;) {
    const untilCycle = Math.min(machine.cycle + STRIDE_CYCLES, limitCycles);
    for (const path of [faulty, golden]) path.clear();
    const stops = [schedule.run({ untilCycle }), system.run(twin, { untilCycle })];
    parting = firstDifference(system, faulty, golden);
    const isGone = faulty.firstUse?.kind === 'overwritten' && faults.length === 1 && armed.fault.kind !== 'burst';
    isOver = isGone || stops.some(endingOf) || untilCycle === limitCycles;
    if (!parting && !isOver && machine.instructions > lastInstruction) {
      const text = 'still on the path of the golden run; not followed any further';
      parting = { cycle: untilCycle, hart: site.hart, kind: 'unchanged', text };
    }
  }
  machine.observe(undefined);
  return [faulty.firstUse, parting].filter((chapter) => chapter !== undefined);
}
