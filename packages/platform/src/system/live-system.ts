import {
  type ConsoleOutput,
  createMachine,
  type Firmware,
  type Machine,
  type MachineConfig,
  type RunOptions,
  type Snapshot,
  type TraceRecord,
} from '../machine/index.js';
import type { SystemImage } from './api/image.js';
import type { Region, Symbols } from './api/map.js';
import type { Judgement, JudgingPeer, Observation, OutputLine, SystemEvent } from './api/outputs.js';
import type { Plugin } from './api/plugin.js';
import type { CycleWindow, System, SystemStop } from './api/system.js';
import { firmwareRunner } from './firmware-run.js';
import { machineConfig } from './machine-config.js';
import { firmwareRegions, firmwareSymbols } from './map/firmware-map.js';
import { poolContentAt } from './map/kernel-pool.js';
import { instanceOfHart, KernelSymbols, lastAtOrBefore } from './map/symbols.js';
import { consoleOfText, consoleText, decodeConsole } from './outputs/console.js';
import { decodeEvents } from './outputs/events.js';
import { judgeFirmware } from './outputs/judge-firmware.js';
import { KernelJudge } from './outputs/judge-kernel.js';
import { observe, observeRejoined, type ResultRange } from './outputs/observe.js';
import { createPeer } from './outputs/peers.js';
import { type ActivePlugin, activePlugins, callPlugin } from './plugins/context.js';
import { loadAs, memoryTest, resultRange } from './scenario/resolve-firmware.js';
import type { Domain, Instance, Scenario } from './scenario/scenario.js';

export class LiveSystem implements System {
  readonly scenario: Scenario;
  readonly firmware: Firmware;
  readonly symbols: Symbols;
  readonly regions: readonly Region[];
  private readonly active: readonly ActivePlugin[];
  private readonly peers = new Map<string, JudgingPeer>();
  private readonly domainCode: readonly Region[];
  private readonly resultRanges: readonly ResultRange[];
  private readonly kernelJudge: KernelJudge;
  private readonly runFirmware?: (machine: Machine, options: RunOptions) => SystemStop;

  constructor(
    readonly image: SystemImage,
    readonly plugins: readonly Plugin[],
  ) {
    const { scenario, layout } = image;
    const isMemory = memoryTest(scenario.machine);
    this.scenario = scenario;
    this.firmware = loadAs(image.program, image.name, scenario.firmware ?? { format: 'elf' });
    this.regions = layout?.regions ?? firmwareRegions(this.firmware, isMemory);
    this.symbols = layout
      ? new KernelSymbols(layout.symbols, layout.regions, scenario.instances)
      : firmwareSymbols(this.firmware, isMemory);
    this.domainCode = this.regions.filter(({ domain, content }) => domain !== undefined && content === 'code');
    this.active = activePlugins(image, plugins);
    for (const device of scenario.devices) {
      if (device.type === 'network') this.peers.set(device.name, createPeer(device, scenario, this.active));
    }
    this.resultRanges = scenario.firmware?.result.memory.map((range) => resultRange(this.symbols, range)) ?? [];
    this.kernelJudge = new KernelJudge(scenario, this.active, this.peers);
    this.runFirmware = scenario.firmware && firmwareRunner(scenario.firmware, this.symbols);
  }

  get staticBytes(): number {
    return this.regions.reduce((total, { start, end, content }) => total + (content === 'pool' ? 0 : end - start), 0);
  }

  createMachine(config: MachineConfig = {}): Machine {
    const given = Object.entries(config).filter(([, value]) => value !== undefined);
    return createMachine(this.firmware, {
      ...machineConfig(this.image, this.active, this.peers),
      ...Object.fromEntries(given),
    });
  }

  run(machine: Machine, options: RunOptions = {}): SystemStop {
    return this.runFirmware ? this.runFirmware(machine, options) : machine.run(options);
  }

  regionAt(address: number): Region | undefined {
    const region = this.regions[lastAtOrBefore(this.regions, address, ({ start }) => start)];
    return region && address < region.end ? region : undefined;
  }

  dataAt(address: number, machine?: Machine): string | undefined {
    const symbol = this.symbols.atPhysical(address);
    if (symbol?.kind === 'object') return symbol.name;
    const region = this.regionAt(address);
    const pool = this.image.layout?.pools?.find(({ start }) => start === region?.start);
    return pool && machine ? `${region?.instance}:${poolContentAt(pool, machine, address)}` : region?.name;
  }

  instanceOf(hart: number): Instance | undefined {
    return instanceOfHart(this.scenario.instances, hart);
  }

  domainAt(pc: number, hart: number, physicalPc?: number): Domain | undefined {
    const instance = this.instanceOf(hart)?.name;
    const region =
      (physicalPc === undefined ? undefined : this.regionAt(physicalPc)) ??
      this.domainCode.find((it) => it.instance === instance && pc >= it.address && pc < it.address + it.end - it.start);
    return this.scenario.domains.find(({ name }) => name === region?.domain);
  }

  observe(machine: Machine, rejoined?: { readonly golden: Observation; readonly snapshot: Snapshot }): Observation {
    return rejoined
      ? observeRejoined(machine, rejoined.golden, rejoined.snapshot)
      : observe(machine, this.scenario, this.resultRanges);
  }

  judge(observed: Observation, golden: Observation): Judgement {
    const { firmware } = this.scenario;
    return firmware
      ? judgeFirmware(this.scenario, firmware, this.peers, observed, golden)
      : this.kernelJudge.judge(observed, golden);
  }

  events(records: readonly TraceRecord[]): SystemEvent[] {
    return decodeEvents(records, this.scenario, this.plugins);
  }

  outputs(console: ConsoleOutput | string): Record<string, OutputLine[]> {
    return decodeConsole(typeof console === 'string' ? consoleOfText(console, this.scenario) : console, this.scenario)
      .lines;
  }

  consoleText(console: ConsoleOutput): string {
    return consoleText(console, this.scenario);
  }

  /** With several instances: from when the last has booted, until the last workload is over. */
  faultWindow(golden: Observation, cycles: number): CycleWindow {
    const events = this.events(golden.records);
    const firstCycles = (kind: SystemEvent['kind']): number[] =>
      this.scenario.instances.flatMap(
        ({ name }) => events.find((it) => it.kind === kind && it.instance === name)?.cycle ?? [],
      );
    const probes = firstCycles('probe-started');
    const endCycle = probes.length > 0 ? Math.max(...probes) : cycles;
    return {
      startCycle: Math.max(0, ...firstCycles('workload-started').filter((cycle) => cycle < endCycle)),
      endCycle,
    };
  }

  metrics(observation: Observation, machine?: Machine): Record<string, Record<string, unknown>> {
    if (this.active.length === 0) return {};
    const run = {
      observation,
      events: this.events(observation.records),
      outputs: this.outputs(observation.console),
      symbols: this.symbols,
      machine,
    };
    return Object.fromEntries(
      this.active.map(({ plugin, context }) => [
        plugin.name,
        callPlugin(plugin, 'metrics', () => plugin.metrics?.(run, context)) ?? {},
      ]),
    );
  }
}
