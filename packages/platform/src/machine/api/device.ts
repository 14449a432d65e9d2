export type AccessSize = 1 | 2 | 4;

/** A number is one cell, an array of numbers is cells, and `true` is an empty property. */
export type DeviceTreeValue = true | number | string | readonly number[] | readonly string[] | Uint8Array;

export interface DeviceTreeNode {
  readonly name: string;
  readonly properties: Readonly<Record<string, DeviceTreeValue>>;
  readonly children?: readonly DeviceTreeNode[];
}

/** All that a device can see and do. */
export interface DeviceContext {
  readonly harts: number;
  readonly clockHz: number;
  /** The hart whose access or event is being handled. */
  readonly hart: number;
  /** That hart's clock. */
  readonly cycle: number;
  /** That hart's privilege: 0 user, 1 supervisor, 3 machine. */
  readonly privilege: number;
  /**
   * Calls the device's `event` with `payload` (plain data, never changed afterwards) when the clock of `hart` reaches
   * `cycle`, whether that hart runs, waits or is stopped. `hart` is the current one by default. An event for another
   * hart is exact if it lies at least a round ahead (see `Device.maxRoundCycles`), and else at most a round late.
   */
  schedule(cycle: number, payload?: unknown, hart?: number): void;
  /** Drops this device's waiting events, or those whose payload matches. */
  cancel(matches?: (payload: unknown) => boolean): void;
  /** Sets the level of a PLIC source, 1 to 95. The board uses 1 to 8 and 10. */
  setIrq(source: number, high: boolean): void;
  /** Makes a hart's supervisor software interrupt pending, as an ACLINT does. It needs no PLIC source. */
  interruptHart(hart: number): void;
  /** DMA. Undefined unless the whole range is memory. */
  readMemory(address: number, length: number): Uint8Array | undefined;
  /** DMA. False, with nothing written, unless the whole range is RAM. */
  writeMemory(address: number, bytes: Uint8Array): boolean;
  /** Stops a hart for good. */
  stopHart(hart: number): void;
  /** Adds to `Machine.deviceOutput(name)`, which snapshots keep but state equality ignores. */
  emit(bytes: Uint8Array): void;
}

export interface Device<State = unknown> {
  /** Unique in a machine. */
  readonly name: string;
  /** The physical range of its registers. It must not overlap another device. */
  readonly base: number;
  readonly size: number;
  /**
   * All that changes, as plain data: numbers, bigints, strings, booleans, arrays, typed arrays, Maps, Sets and object
   * literals. A restore replaces this property, so reach it through `this.state` every time. Frozen objects are shared
   * between snapshots and not copied.
   */
  state: State;
  /** Shortens rounds to this many cycles, normally the device's least latency between harts. */
  readonly maxRoundCycles?: number;
  /** Its node under `/soc`. The machine adds the unit address, `reg` and, with `interrupts`, the parent. */
  readonly node?: DeviceTreeNode;
  /** Undefined makes the load an access fault. */
  read(offset: number, size: AccessSize): number | undefined;
  /** `value` is unsigned. Returning false makes the store an access fault. */
  write(offset: number, value: number, size: AccessSize): unknown;
  /** Called once, at cycle 0 of hart 0. */
  start?(): void;
  event?(payload: unknown): void;
}

/** Called once for each machine. */
export type DeviceFactory = (context: DeviceContext) => Device;
