import { findNamed } from '../support/names.js';
import type { MachineConfig } from './api/config.js';
import type { Device } from './api/device.js';
import type { Firmware } from './api/firmware.js';
import type { HartView, Machine, Snapshot } from './api/machine.js';
import type { ConsoleOutput, DeviceOutput, Listener, Observer, StaleMapping, TraceRecord } from './api/observation.js';
import type { RunOptions, Stop, StuckBit } from './api/run.js';
import { boot } from './boot.js';
import { Core } from './core/core.js';
import { Ending, PAGE_BITS } from './core/layout.js';
import { Rounds } from './core/rounds.js';
import { Scheduler } from './core/scheduler.js';
import { assembleDevices } from './devices/assemble.js';
import { VirtioBlock } from './devices/virtio/block.js';
import { SECTOR_BYTES } from './devices/virtio/disk.js';
import { VirtioNetwork } from './devices/virtio/network.js';
import { checkRegister, LiveHart } from './hart-view.js';
import { hostRead, hostWrite } from './memory/direct.js';
import { checkInteger, resolveSettings } from './settings.js';
import { Snapshots } from './state/snapshots.js';

/** One hart has nobody to take turns with. It still returns to JavaScript, or V8 would never swap in optimised code. */
const LONE_ROUND_CYCLES = 1 << 16;

function roundCyclesOf({ settings, bus }: Core): number {
  if (settings.harts === 1) return LONE_ROUND_CYCLES;
  const caps = bus.devices.map(({ name, maxRoundCycles = settings.roundCycles }) =>
    checkInteger(`the round length of device "${name}"`, maxRoundCycles, 1, Number.MAX_SAFE_INTEGER),
  );
  return Math.min(settings.roundCycles, ...caps);
}

class VirtMachine implements Machine {
  readonly harts: readonly HartView[];
  readonly memoryRegions: Machine['memoryRegions'];
  private readonly core: Core;
  private readonly scheduler: Scheduler;
  private readonly snapshots: Snapshots;
  /** For each hart, the cycle before which the present run stops. */
  private readonly deadlines: Float64Array;

  constructor(
    readonly firmware: Firmware,
    readonly config: MachineConfig,
  ) {
    const settings = resolveSettings(config, firmware);
    const core = (this.core = new Core(settings));
    assembleDevices(core, config, firmware);
    boot(core, firmware);
    this.scheduler = new Scheduler(core, new Rounds(roundCyclesOf(core), settings.seed, settings.harts));
    this.snapshots = new Snapshots(core);
    this.harts = core.harts.map((hart) => new LiveHart(core, hart));
    this.deadlines = new Float64Array(settings.harts);
    this.memoryRegions = settings.memory;
    core.current = this.scheduler.current;
  }

  get currentHart(): number {
    return this.core.current.id;
  }

  get cycle(): number {
    return this.core.harts.reduce((furthest, hart) => Math.max(furthest, hart.cycle), 0);
  }

  get instructions(): number {
    return this.harts.reduce((sum, hart) => sum + hart.instructions, 0);
  }

  get exitCode(): number | undefined {
    return this.core.ending === Ending.Exit ? this.core.exitCode : undefined;
  }

  run({ untilCycle = Infinity, hart, deadlines, breakpoints, watchpoints }: RunOptions = {}): Stop {
    const { core } = this;
    this.deadlines.fill(Infinity);
    this.addDeadline(untilCycle, hart);
    for (const deadline of deadlines ?? []) this.addDeadline(deadline.cycle, deadline.hart);
    const passed = core.harts.some(({ id, cycle }) => cycle > this.deadlines[id]);
    core.triggers.arm(breakpoints, watchpoints);
    core.stop = undefined;
    this.scheduler.endless = false;
    if (core.ending === Ending.None && !passed) this.scheduler.run(this.deadlines);
    core.current = this.scheduler.current;
    return this.describeStop();
  }

  step(hart = this.currentHart): Stop {
    return this.run({ untilCycle: this.hartAt(hart).cycle + 1, hart });
  }

  requestStop(): void {
    this.core.halt({ reason: 'requested' });
  }

  listen(listener: Listener): () => void {
    const { core } = this;
    core.listeners = [...core.listeners, listener];
    return () => (core.listeners = core.listeners.filter((other) => other !== listener));
  }

  observe(observer: Observer | undefined): void {
    this.core.observer = observer;
    this.core.refresh();
  }

  readMemory(address: number, length: number): Uint8Array | undefined {
    return hostRead(this.core, address, length);
  }

  writeMemory(address: number, bytes: Uint8Array): boolean {
    return hostWrite(this.core, address, bytes);
  }

  flipBit(address: number, bit: number): boolean {
    const place = address + Math.floor(bit / 8);
    const byte = this.readMemory(place, 1);
    return byte !== undefined && this.writeMemory(place, Uint8Array.of(byte[0] ^ (1 << (bit & 7))));
  }

  holdBit(stuck: StuckBit): boolean {
    if (stuck.kind === 'register') {
      this.hartAt(stuck.hart);
      checkRegister(stuck.register);
      checkInteger("a register's bit", stuck.bit, 0, 31);
    }
    return this.core.stuck.hold(stuck);
  }

  touchedPages(): number[] {
    const { memory } = this.core;
    return memory
      .touchedPages()
      .map((page) => memory.addressOf(page << PAGE_BITS))
      .sort((a, b) => a - b);
  }

  snapshot(): Snapshot {
    return this.snapshots.take();
  }

  restore(snapshot: Snapshot): void {
    this.snapshots.restore(snapshot);
    this.core.current = this.scheduler.current;
  }

  reseed(seed: number): void {
    const { core, scheduler } = this;
    if (this.cycle !== 0) throw new Error('a machine takes another seed only at cycle 0');
    checkInteger('the seed', seed, 0, Number.MAX_SAFE_INTEGER);
    scheduler.rounds = new Rounds(roundCyclesOf(core), seed, core.harts.length);
    core.current = scheduler.current;
  }

  stateEquals(snapshot: Snapshot): boolean {
    return this.snapshots.stateEquals(snapshot);
  }

  outputEquals(snapshot: Snapshot): boolean {
    return this.snapshots.outputEquals(snapshot);
  }

  stateHash(): string {
    return this.snapshots.hash();
  }

  consoleOutput(): ConsoleOutput {
    return this.core.outputs.consoleOutput();
  }

  consoleText(): string {
    return this.core.outputs.consoleText();
  }

  traceRecords(): TraceRecord[] {
    return this.core.outputs.traceRecords();
  }

  deviceOutput(name: string): DeviceOutput[] {
    return this.core.outputs.deviceOutput(name);
  }

  readDisk(name: string, offset = 0, length = Infinity): Uint8Array {
    const { disk, state } = this.named('disk', name, VirtioBlock);
    const end = Math.min(offset + length, disk.sectors * SECTOR_BYTES);
    const first = Math.floor(offset / SECTOR_BYTES);
    const sectors = disk.read(state.overlay, first, Math.max(0, Math.ceil(end / SECTOR_BYTES) - first));
    return new Uint8Array(sectors.subarray(offset % SECTOR_BYTES, end - first * SECTOR_BYTES));
  }

  diskChanges(name: string): ReturnType<Machine['diskChanges']> {
    return [...this.named('disk', name, VirtioBlock).state.overlay]
      .sort(([a], [b]) => a - b)
      .map(([sector, content]) => ({ sector, bytes: new Uint8Array(Buffer.from(content, 'latin1')) }));
  }

  peerState(name: string): unknown {
    return this.named('network device', name, VirtioNetwork).state.peer;
  }

  device(name: string): Device | undefined {
    return this.core.bus.devices.find((device) => device.name === name);
  }

  staleMappings(): StaleMapping[] {
    return [...(this.core.fences?.state.reports ?? [])];
  }

  private addDeadline(cycle: number, hart: number | undefined): void {
    const { deadlines } = this;
    if (!(cycle < Number.MAX_SAFE_INTEGER)) return;
    const [first, last] = hart === undefined ? [0, deadlines.length - 1] : [this.hartAt(hart).id, hart];
    for (let id = first; id <= last; id++) deadlines[id] = Math.min(deadlines[id], Math.ceil(cycle));
  }

  private hartAt(id: number): HartView {
    return this.harts[checkInteger("a hart's number", id, 0, this.harts.length - 1)];
  }

  private named<D extends Device>(what: string, name: string, kind: new (...parameters: never[]) => D): D {
    const devices = this.core.bus.devices.filter((device): device is D => device instanceof kind);
    return findNamed(what, name, devices);
  }

  private describeStop(): Stop {
    const { current, triggers, ending, exitCode, stop } = this.core;
    const { id: hart, cycle } = current;
    const { hits } = triggers;
    if (ending === Ending.Exit) return { hart, cycle, hits, reason: 'exit', exitCode };
    if (ending === Ending.Reset) return { hart, cycle, hits, reason: 'reset' };
    if (stop && stop.reason !== 'ended') return { hart, cycle, hits, ...stop };
    if (this.deadlines.every((deadline) => deadline === Infinity)) return { hart, cycle, hits, reason: 'endless' };
    return { hart, cycle, hits, reason: 'cycle', endless: this.scheduler.endless };
  }
}

/** A machine at cycle 0 with the firmware loaded. Throws an `InputError` where the two do not fit. */
export function createMachine(firmware: Firmware, config: MachineConfig = {}): Machine {
  return new VirtMachine(firmware, config);
}
