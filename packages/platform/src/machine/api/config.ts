import type { DeviceFactory } from './device.js';

export type Engine = 'jit' | 'interpreter';

/** Memory beside the main RAM. It hides any device at the same address. Stores to ROM are access faults. */
export interface MemoryRegion {
  readonly kind: 'ram' | 'rom';
  readonly base: number;
  readonly size: number;
}

/** Stands in for a device that is not modelled: every aligned word reads as `value`, and stores are ignored. */
export interface ConstantRegion {
  readonly kind: 'constant';
  readonly base: number;
  readonly size: number;
  readonly value: number;
}

export type Region = MemoryRegion | ConstantRegion;

/**
 * The other end of a network device. Whatever it remembers lives in `state`, which must be plain data (see
 * `Device.state`), so that snapshots hold it. One peer object may serve many machines.
 */
export interface NetworkPeer<State = unknown> {
  createState(): State;
  /** Called at cycle 0. */
  start?(state: State, link: PeerLink): void;
  /** An Ethernet frame from the guest. */
  receive(state: State, frame: Uint8Array, link: PeerLink): void;
  /** A timer from `PeerLink.setTimer` has run out. */
  timer?(state: State, tag: number, link: PeerLink): void;
}

export interface PeerLink {
  readonly cycle: number;
  /** The frame reaches the device after the link's latency plus `delayCycles`. */
  send(frame: Uint8Array, delayCycles?: number): void;
  setTimer(delayCycles: number, tag: number): void;
}

interface VirtioSlot {
  /** 0 to 7; by default the position in the list. */
  readonly slot?: number;
  /** For `Machine.deviceOutput` and `Machine.readDisk`; by default `virtio0`, `virtio1`, … after the slot. */
  readonly name?: string;
  /** From a request to its completion, or of the link in each direction. */
  readonly latencyCycles?: number;
}

export interface BlockConfig extends VirtioSlot {
  readonly kind: 'block';
  /** Never written: the guest's writes go to an overlay that snapshots hold. */
  readonly image: Uint8Array;
  /** The disk's size where it is larger than the image; the rest reads as zeros. */
  readonly sizeBytes?: number;
  readonly readOnly?: boolean;
}

/** Every frame that the guest sends is kept in `Machine.deviceOutput(name)`. */
export interface NetworkConfig extends VirtioSlot {
  readonly kind: 'network';
  readonly peer?: NetworkPeer;
  readonly mac?: readonly number[];
}

export type VirtioConfig = BlockConfig | NetworkConfig;

/** Capacity of the transactional memory, in lines of 64 bytes. */
export interface TransactionConfig {
  readonly readLines?: number;
  readonly writeLines?: number;
}

export interface MachineConfig {
  /** 1 to 64; default 1. */
  readonly harts?: number;
  /** RAM at 0x8000_0000; default 128 MiB. */
  readonly ramBytes?: number;
  /** Default 100 MHz. The timebase is always 10 MHz. */
  readonly clockHz?: number;
  /** Decides round boundaries and the order of harts in each round; default 0. */
  readonly seed?: number;
  /** The most that one hart runs before the next has its turn; down to 1. */
  readonly roundCycles?: number;
  /** Default `jit`. Both give the same state at every cycle. */
  readonly engine?: Engine;
  /** Interpreted instructions on a page before it is translated. It changes speed only. */
  readonly translateAfter?: number;
  readonly regions?: readonly Region[];
  /** Bytes that arrive at the UART, as fast as the guest takes them. Semihosting reads from the same stream. */
  readonly uartInput?: Uint8Array;
  /** Default true. Where false, the semihosting sequence is an ordinary `ebreak`. */
  readonly semihosting?: boolean;
  readonly virtio?: readonly VirtioConfig[];
  readonly devices?: readonly DeviceFactory[];
  /** Hardware transactional memory; off by default. */
  readonly transactions?: boolean | TransactionConfig;
  /** Records uses of mappings that changed without `sfence.vma`; see `Machine.staleMappings`. Interprets. */
  readonly checkFences?: boolean;
  /** Console bytes that are kept; default 1 MiB. */
  readonly consoleLimitBytes?: number;
  /** Trace records that are kept; default 65,536. */
  readonly traceLimit?: number;
}
