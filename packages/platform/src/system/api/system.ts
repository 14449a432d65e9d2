import type {
  ConsoleOutput,
  Firmware,
  Machine,
  MachineConfig,
  RunOptions,
  Snapshot,
  Stop,
  TraceRecord,
} from '../../machine/index.js';
import type { Domain, Instance, Scenario } from '../scenario/scenario.js';
import type { SystemImage } from './image.js';
import type { Region, Symbols } from './map.js';
import type { Judgement, Observation, OutputLine, SystemEvent } from './outputs.js';
import type { Plugin } from './plugin.js';

/** `end` and `detected` are firmware's own, from its scenario. Like `exit` and `reset`, they end the run. */
export type SystemStop = Stop | (Pick<Stop, 'hart' | 'cycle' | 'hits'> & { readonly reason: 'end' | 'detected' });

/** From `startCycle` up to, and not including, `endCycle`. */
export interface CycleWindow {
  readonly startCycle: number;
  readonly endCycle: number;
}

/** An image with its plugins loaded. It holds no state of any run. */
export interface System {
  readonly image: SystemImage;
  readonly scenario: Scenario;
  /** In the order of `image.plugins`. */
  readonly plugins: readonly Plugin[];
  /** The image's program as the machine loads it. */
  readonly firmware: Firmware;
  readonly symbols: Symbols;
  /** By physical address. For firmware, what its file declares. */
  readonly regions: readonly Region[];
  /** Bytes of code, constants and static data, without pools: what memory overhead compares. */
  readonly staticBytes: number;

  /** A machine at cycle 0, with the scenario's and the plugins' devices. `config` overrides, as in `{ engine }`. */
  createMachine(config?: MachineConfig): Machine;
  /** `machine.run`, which also stops where firmware's scenario says that it has ended or detected an error. */
  run(machine: Machine, options?: RunOptions): SystemStop;

  regionAt(physicalAddress: number): Region | undefined;
  /**
   * The name of the data at an address: its symbol, or else its region. With a `machine`, a kernel's pool is told apart
   * by what lies there now, as in `kernel:page-tables` or `kernel:heap:Domain`.
   */
  dataAt(physicalAddress: number, machine?: Machine): string | undefined;
  /** Undefined for firmware, and for a hart that no instance has. */
  instanceOf(hart: number): Instance | undefined;
  /**
   * The domain whose program lies at a user-mode `pc` on this hart. Several C programs may be linked at one address;
   * `physicalPc`, from `HartView.translate`, tells them apart.
   */
  domainAt(pc: number, hart: number, physicalPc?: number): Domain | undefined;

  /**
   * Collects the outputs. For a run cut short because its state equals that of the golden run's `snapshot`, `rejoined`
   * completes them with what the golden run did from there on.
   */
  observe(machine: Machine, rejoined?: { readonly golden: Observation; readonly snapshot: Snapshot }): Observation;
  judge(observed: Observation, golden: Observation): Judgement;
  /** Records that make no sense are left out. Firmware has no events. */
  events(records: readonly TraceRecord[]): SystemEvent[];
  /** Each domain's lines, by its name, for every domain of the scenario. Plain text, such as QEMU's, will do. */
  outputs(console: ConsoleOutput | string): Record<string, OutputLine[]>;
  /** The console for people: as UTF-8, with the lines of different instances kept whole. */
  consoleText(console: ConsoleOutput): string;
  /** From the start of the workload to the probe; for firmware, the whole run of `cycles`. */
  faultWindow(golden: Observation, cycles: number): CycleWindow;
  /** By plugin name, for every plugin. */
  metrics(observed: Observation, machine?: Machine): Record<string, Record<string, unknown>>;
}
