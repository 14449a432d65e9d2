import type { CampaignInfo, Experiment } from '@faultline/platform/faults';
import type { ReplayCommand } from '../../text/commands.js';
import { axisOf, FaultMap, type MapAxis } from './fault-map.js';
import { Ladder } from './ladder.js';
import { Latencies } from './latency.js';
import { Selection } from './selection.js';

/** For all the campaigns of a report together. */
const TABLE_ROWS = 20_000;
const LEAST_TABLE_ROWS = 16;

/** What a report draws of one campaign, gathered row by row in memory that does not grow with their number. */
export class Digest {
  readonly maps = new Map<MapAxis, FaultMap>();
  /** From the fault to its first detection. */
  readonly detection = new Latencies();
  /** From that detection to the first recovery. */
  readonly recovery = new Latencies();
  readonly ladder = new Ladder();
  readonly selection: Selection;

  constructor(
    private readonly info: CampaignInfo,
    readonly replay: ReplayCommand,
    campaignsInReport: number,
  ) {
    this.selection = new Selection(Math.max(LEAST_TABLE_ROWS, TABLE_ROWS / campaignsInReport));
  }

  add(experiment: Experiment): void {
    const { site, events, weight, outcome } = experiment;
    this.selection.add(experiment);
    // One row of an exhaustive campaign stands for all the faults that nothing reads, wherever they are.
    if (!site || (!experiment.executed && weight > 1)) return;
    const axis = axisOf(site);
    const map = this.maps.get(axis) ?? new FaultMap(axis, this.info);
    this.maps.set(axis, map);
    map.add(experiment, site);
    if (outcome === 'masked') return;

    this.ladder.add(experiment);
    const first = events.findIndex(({ kind }) => kind === 'detected');
    if (first < 0) return;
    // The faults of a pruned class fell, on average, half its length earlier.
    this.detection.add(events[first].cycle - site.cycle + (weight - 1) / 2, weight);
    const recovered = events.find(({ kind }, index) => index > first && kind === 'recovered');
    if (recovered) this.recovery.add(recovered.cycle - events[first].cycle, weight);
  }
}
