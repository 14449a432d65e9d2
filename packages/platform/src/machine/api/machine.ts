import type { MachineConfig } from './config.js';
import type { Device } from './device.js';
import type { Firmware } from './firmware.js';
import type {
  ConsoleOutput,
  DeviceOutput,
  HartStatus,
  Listener,
  Observer,
  Privilege,
  StaleMapping,
  TraceRecord,
} from './observation.js';
import type { RunOptions, Stop, StuckBit } from './run.js';

/** One hart, live. Values are read as unsigned. */
export interface HartView {
  readonly id: number;
  /** The next cycle that it will spend. The clock also runs while the hart waits or is stopped. */
  readonly cycle: number;
  /** Retired instructions. */
  readonly instructions: number;
  readonly status: HartStatus;
  /** Bit 0 does not exist, so setting it has no effect. */
  pc: number;
  privilege: Privilege;
  readonly inTransaction: boolean;
  readRegister(register: number): number;
  writeRegister(register: number, value: number): void;
  /** Whatever the privilege. Undefined where there is no such CSR. */
  readCsr(csr: number): number | undefined;
  /** False where there is no such CSR or it is read-only. */
  writeCsr(csr: number, value: number): boolean;
  /** The physical address, with no side effect and no check of permissions; by default as the hart sees it now. */
  translate(address: number, view?: { readonly satp: number }): number | undefined;
  /** For good. */
  stop(): void;
  /** Its next `count` instructions do nothing but take their cycle. */
  skip(count: number): void;
}

/** Immutable plain data. It fits any machine made from the same configuration and firmware, with either engine. */
export interface Snapshot {
  /** `Machine.cycle` when it was taken. */
  readonly cycle: number;
  /** Each hart's clock. A run from here can stop at cycle N of hart H if `hartCycles[H] <= N`. */
  readonly hartCycles: readonly number[];
  readonly instructions: number;
  /** The length of the console and of the trace when it was taken. */
  readonly consoleLength: number;
  readonly traceLength: number;
}

export interface Machine {
  readonly config: MachineConfig;
  readonly firmware: Firmware;
  readonly harts: readonly HartView[];
  /** Whose turn it is. */
  readonly currentHart: number;
  /** The furthest clock of any hart. */
  readonly cycle: number;
  /** Retired by all harts. */
  readonly instructions: number;
  /** Undefined until the guest exits. */
  readonly exitCode: number | undefined;
  /** RAM and ROM, the main RAM first. */
  readonly memoryRegions: readonly { readonly kind: 'ram' | 'rom'; readonly base: number; readonly size: number }[];

  /** Stopping and resuming, anywhere, never changes the run. */
  run(options?: RunOptions): Stop;
  /** Runs until `hart` (by default the current one) has spent one more cycle. Others may have turns first. */
  step(hart?: number): Stop;
  /** For listeners: ends `run` after the current instruction. */
  requestStop(): void;
  /** Returns a function that removes it. */
  listen(listener: Listener): () => void;
  /** Sets or, with undefined, removes the observer. */
  observe(observer: Observer | undefined): void;

  /** Physical RAM or ROM, never devices. Undefined unless the whole range is memory. */
  readMemory(address: number, length: number): Uint8Array | undefined;
  /** Physical; writes ROM too. Takes effect at once on code and page tables. False unless all of it is memory. */
  writeMemory(address: number, bytes: Uint8Array): boolean;
  /** `bit` counts from the lowest bit of the byte at the physical `address`. False where that is not memory. */
  flipBit(address: number, bit: number): boolean;
  /** Part of the state, so a restore undoes it. False where the address is not memory. */
  holdBit(stuck: StuckBit): boolean;
  /** Physical addresses of the 4 KiB pages that have been loaded or written. */
  touchedPages(): number[];

  /** Costs the pages written since the last snapshot or restore. */
  snapshot(): Snapshot;
  restore(snapshot: Snapshot): void;
  /**
   * At cycle 0, as after restoring a snapshot from then: the run is that of a new machine with this seed, but code is
   * translated already. Later snapshots belong to the seed under which they were taken, and `config` keeps the first.
   */
  reseed(seed: number): void;
  /** Whether memory, harts, clocks, devices and events are exactly the snapshot's. Outputs are not compared. */
  stateEquals(snapshot: Snapshot): boolean;
  /** Whether console and device outputs are exactly the snapshot's, with their harts and cycles. Not the trace. */
  outputEquals(snapshot: Snapshot): boolean;
  /** A digest of all that `stateEquals` compares. */
  stateHash(): string;

  /** From the UART, semihosting and HTIF. */
  consoleOutput(): ConsoleOutput;
  /** The console as UTF-8. */
  consoleText(): string;
  traceRecords(): TraceRecord[];
  /** What the named device has emitted; for a network device, the guest's frames. */
  deviceOutput(name: string): DeviceOutput[];
  /** A block device's present content; by default all of it. */
  readDisk(name: string, offset?: number, length?: number): Uint8Array;
  /** The sectors of a block device that differ from its image, in order. */
  diskChanges(name: string): { readonly sector: number; readonly bytes: Uint8Array }[];
  /** The present state of a network device's peer. */
  peerState(name: string): unknown;
  device(name: string): Device | undefined;
  /** Empty unless the configuration has `checkFences`. */
  staleMappings(): StaleMapping[];
}
