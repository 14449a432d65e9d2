import { OUTCOMES, type CampaignInfo, type Experiment, type Site } from '@faultline/platform/faults';
import { hex32 } from '@faultline/platform/support';

const MOST_LANES = 96;
const MOST_COLUMNS = 160;
const LEAST_COLUMNS = 60;
/** Fewer samples get wider cells, so that the map is not mostly empty. */
const SAMPLES_PER_COLUMN = 40;
const REGISTER_ORDER =
  'pc zero ra sp gp tp t0 t1 t2 t3 t4 t5 t6 a0 a1 a2 a3 a4 a5 a6 a7 s0 s1 s2 s3 s4 s5 s6 s7 s8 s9 s10 s11'.split(' ');

export type MapAxis = 'register' | 'address' | 'hart';

/** One row of a map. */
export interface Lane {
  /** The weight of each outcome in each column: `weights[column * OUTCOMES.length + outcome]`. */
  readonly weights: Float64Array;
  /** How much each symbol in it weighs. A failure counts far more, so that a lane is named after its culprit. */
  readonly names: Map<string, number>;
}

const FAILURE_EMPHASIS = 1000;
/** A pruned row knows only the region where an executed one knows what lay there. */
const PRUNED_EMPHASIS = 0.001;

export function axisOf(site: Site): MapAxis {
  if (site.register !== undefined) return 'register';
  return site.address === undefined ? 'hart' : 'address';
}

/** Time against place, in a grid whose size does not depend on the number of experiments. */
export class FaultMap {
  readonly columns: number;
  readonly from: number;
  readonly to: number;
  /** A lane of addresses covers this many bytes. It doubles whenever there are too many lanes. */
  laneBytes = 1;
  private lanes = new Map<number, Lane>();
  private readonly registers = [...REGISTER_ORDER];

  constructor(
    readonly axis: MapAxis,
    private readonly info: CampaignInfo,
  ) {
    [this.from, this.to] = info.method === 'list' ? [0, info.golden.cycles] : [info.window.from, info.window.to];
    const wanted =
      info.method === 'exhaustive' ? MOST_COLUMNS : Math.max(LEAST_COLUMNS, Math.floor(info.size / SAMPLES_PER_COLUMN));
    this.columns = Math.max(1, Math.min(MOST_COLUMNS, wanted, this.to - this.from));
  }

  add({ outcome, weight, survived, executed }: Experiment, site: Site): void {
    const [key, name] = this.placeOf(site);
    const lane = this.laneAt(this.lanes, key);
    lane.names.set(
      name,
      (lane.names.get(name) ?? 0) + weight * (executed ? (survived ? 1 : FAILURE_EMPHASIS) : PRUNED_EMPHASIS),
    );
    // A pruned class stands for one bit through the cycles that lead up to its own.
    const span = this.info.method === 'exhaustive' ? weight : 1;
    const [start, end] = [this.positionOf(site.cycle + 1 - span), this.positionOf(site.cycle + 1)];
    const first = Math.min(Math.floor(start), this.columns - 1);
    const last = span === 1 ? first : Math.max(first, Math.ceil(end) - 1);
    const slot = OUTCOMES.indexOf(outcome);
    for (let column = first; column <= last; column++) {
      const share = first === last ? 1 : (Math.min(end, column + 1) - Math.max(start, column)) / (end - start);
      lane.weights[column * OUTCOMES.length + slot] += weight * share;
    }
    while (this.axis === 'address' && this.lanes.size > MOST_LANES) this.coarsen();
  }

  /** The lanes that were hit, in order, each under the name that weighs most in it. */
  rows(): { readonly name: string; readonly emphasis: number; readonly weights: Float64Array }[] {
    return [...this.lanes]
      .sort(([a], [b]) => a - b)
      .map(([key, { names, weights }]) => {
        const [name, emphasis] = [...names].reduce((best, entry) => (entry[1] > best[1] ? entry : best));
        return { name: name || hex32(key * this.laneBytes), emphasis, weights };
      });
  }

  private positionOf(cycle: number): number {
    return Math.min(Math.max((cycle - this.from) / Math.max(1, this.to - this.from), 0), 1) * this.columns;
  }

  private placeOf(site: Site): [key: number, name: string] {
    const { register, address, hart } = site;
    if (register !== undefined) {
      if (!this.registers.includes(register)) this.registers.push(register);
      return [this.registers.indexOf(register), register];
    }
    return address === undefined
      ? [hart, `hart ${hart}`]
      : [Math.floor(address / this.laneBytes), site.data ?? site.function ?? ''];
  }

  private laneAt(lanes: Map<number, Lane>, key: number): Lane {
    let lane = lanes.get(key);
    if (!lane) lanes.set(key, (lane = { weights: new Float64Array(this.columns * OUTCOMES.length), names: new Map() }));
    return lane;
  }

  private coarsen(): void {
    const merged = new Map<number, Lane>();
    for (const [key, { weights, names }] of this.lanes) {
      const lane = this.laneAt(merged, Math.floor(key / 2));
      weights.forEach((weight, index) => (lane.weights[index] += weight));
      for (const [name, weight] of names) lane.names.set(name, (lane.names.get(name) ?? 0) + weight);
    }
    this.lanes = merged;
    this.laneBytes *= 2;
  }
}
