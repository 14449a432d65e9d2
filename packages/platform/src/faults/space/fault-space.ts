// A model's fault space is moments × locations × variants. It is plain data.

import { PC_REGISTER, REGISTER_NAMES } from '../../machine/index.js';
import { InputError } from '../../support/index.js';
import { BYTE_BITS } from '../experiment/arm.js';
import type { Bench } from '../experiment/bench.js';
import type { Fault } from '../spec/fault.js';
import { REGISTER_BITS } from '../spec/parse.js';
import { Random } from '../statistics/random.js';
import { selectCode, selectData } from './addresses.js';
import type { Model } from './models.js';
import { selectMoments } from './moments.js';
import { memberAt, rangesOf, sizeOf, spansOf, type Spans } from './spans.js';
import type { Selection, Window } from './where.js';

export interface FaultSpace {
  readonly model: Model;
  /** The cycles of each hart. Memory has a single lane, since all harts share it. */
  readonly lanes: readonly Spans[];
  /** Registers by number, or bytes by physical address. A model that hits the hart as a whole has one. */
  readonly locations: Spans;
  /** The bits of a location; twice as many for `stuck`, which has two values. */
  readonly variants: number;
}

export interface Point {
  readonly lane: number;
  readonly cycle: number;
  readonly location: number;
  readonly variant: number;
}

function momentCount({ lanes }: FaultSpace): number {
  return lanes.reduce((total, lane) => total + sizeOf(lane), 0);
}

export function pointCount(space: FaultSpace): number {
  return momentCount(space) * sizeOf(space.locations) * space.variants;
}

/** The runs that a model can make: its points or, with several faults in each, their combinations. */
export function runCount(space: FaultSpace): number {
  let runs = 1;
  for (let fault = 1; fault <= space.model.faults; fault++) runs *= pointCount(space) / fault;
  return runs;
}

function layOut(bench: Bench, model: Model, where: Selection, window: Window): FaultSpace {
  const values = model.kind === 'stuck' ? 2 : 1;
  if (model.target !== 'memory') {
    const [locations, bits] = model.target === 'register' ? [PC_REGISTER, REGISTER_BITS] : [1, 1];
    const lanes = selectMoments(bench, where, window);
    return { model, lanes, locations: spansOf([[1, 1 + locations]]), variants: bits * values };
  }
  const isCode = model.kind === 'code';
  const cycles = spansOf(isCode ? selectMoments(bench, where, window).flatMap(rangesOf) : [[window.from, window.to]]);
  const locations = isCode ? selectCode(bench.system, where) : selectData(bench, where);
  return { model, lanes: [cycles], locations, variants: BYTE_BITS * values };
}

export function mapFaultSpace(bench: Bench, model: Model, where: Selection, window: Window): FaultSpace {
  const space = layOut(bench, model, where, window);
  if (pointCount(space) > 0) return space;
  const lack =
    momentCount(space) === 0
      ? `no hart of the fault-free run is there between cycles ${window.from} and ${window.to}`
      : `it has no ${model.kind === 'code' ? 'code' : 'writable memory'}`;
  throw new InputError(`no ${model.kind} fault can land in "${where.text}": ${lack}`);
}

function pointOf(space: FaultSpace, moment: number, location: number, variant: number): Point {
  let [lane, rank] = [0, moment];
  while (rank >= sizeOf(space.lanes[lane])) rank -= sizeOf(space.lanes[lane++]);
  return { lane, cycle: memberAt(space.lanes[lane], rank), location: memberAt(space.locations, location), variant };
}

/** Every point has one index, from 0. */
export function pointAt(space: FaultSpace, index: number): Point {
  const [cell, locations] = [Math.floor(index / space.variants), sizeOf(space.locations)];
  return pointOf(space, Math.floor(cell / locations), cell % locations, index % space.variants);
}

/** Picks a model by the shares, and the points of its faults uniformly, in order of time. Samples are independent, with replacement. */
export function drawSample(
  spaces: readonly FaultSpace[],
  seed: number,
  index: number,
): { model: number; points: Point[] } {
  const random = new Random(seed, index);
  let [model, rest] = [0, random.fraction()];
  while (model < spaces.length - 1 && rest >= spaces[model].model.share) rest -= spaces[model++].model.share;
  const space = spaces[model];
  const points: Point[] = [];
  while (points.length < space.model.faults) {
    const moment = random.below(momentCount(space));
    points.push(pointOf(space, moment, random.below(sizeOf(space.locations)), random.below(space.variants)));
  }
  return { model, points: points.length > 1 ? points.sort((a, b) => a.cycle - b.cycle) : points };
}

export function faultAt({ model }: FaultSpace, { lane: hart, cycle, location, variant }: Point): Fault {
  const { kind } = model;
  switch (kind) {
    case 'reg':
      return { kind, name: REGISTER_NAMES[location], bit: variant, hart, cycle };
    case 'mem':
    case 'code':
      return { kind, addr: location, bit: variant, cycle };
    case 'burst':
      return { kind, addr: location, bit: variant, width: model.width, cycle };
    case 'core':
      return { kind, hart, cycle };
    case 'skip':
      return { kind, count: model.count, hart, cycle };
    case 'stuck': {
      const target = model.target === 'memory' ? { addr: location } : { name: REGISTER_NAMES[location], hart };
      return { kind, ...target, bit: variant >> 1, value: variant & 1 ? 1 : 0, for: model.for, cycle };
    }
  }
}
