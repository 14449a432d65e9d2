import type { ConsoleOutput, DeviceOutput, TraceRecord } from '../api/observation.js';
import type { Core } from '../core/core.js';
import { equalPlain } from './plain-data.js';

/** What a log held at some moment. Its chunks are shared with the logs before and after. */
interface LogImage<T> {
  readonly chunks: readonly (readonly T[])[];
  readonly length: number;
}

/** An append-only list that is captured and restored without copying its items. */
class Log<T> {
  private image: LogImage<T> = { chunks: [], length: 0 };
  private tail: T[] = [];

  get length(): number {
    return this.image.length + this.tail.length;
  }

  push(item: T): void {
    this.tail.push(item);
  }

  items(): T[] {
    return ([] as T[]).concat(...this.image.chunks, this.tail);
  }

  capture(): LogImage<T> {
    if (this.tail.length === 0) return this.image;
    const chunks = [...this.image.chunks];
    let last: readonly T[] = this.tail;
    // Merging chunks of like size keeps their number logarithmic.
    while (chunks.length > 0 && chunks[chunks.length - 1].length <= last.length)
      last = (chunks.pop() ?? []).concat(last);
    this.restore({ chunks: [...chunks, last], length: this.length });
    return this.image;
  }

  restore(image: LogImage<T>): void {
    this.image = image;
    this.tail = [];
  }

  equals(image: LogImage<T>): boolean {
    if (image.length !== this.length) return false;
    return image === this.image || equalPlain(this.items(), ([] as T[]).concat(...image.chunks));
  }
}

interface Emitted extends DeviceOutput {
  readonly device: string;
}

export interface OutputImage {
  readonly console: LogImage<number>;
  readonly consoleCycles: LogImage<number>;
  readonly records: LogImage<TraceRecord>;
  readonly emitted: LogImage<Emitted>;
  readonly dropped: number;
  readonly emittedBytes: number;
}

const MAX_EMITTED_BYTES = 32 << 20;
/** Counted for each item besides its bytes, so that a flood of empty ones is bounded too. */
const EMITTED_OVERHEAD_BYTES = 256;

/** All that the guest puts out. It cannot be read back, so it is no part of the state, but snapshots carry it. */
export class Outputs {
  /** A byte and, above it, the hart that wrote it. */
  private readonly console = new Log<number>();
  private readonly consoleCycles = new Log<number>();
  private readonly records = new Log<TraceRecord>();
  private readonly emitted = new Log<Emitted>();
  private dropped = 0;
  private emittedBytes = 0;

  constructor(private readonly core: Core) {}

  print(byte: number): void {
    const { id, cycle } = this.core.current;
    if (this.console.length >= this.core.settings.consoleLimitBytes) this.dropped++;
    else {
      this.console.push(byte | (id << 8));
      this.consoleCycles.push(cycle);
    }
    for (const listener of this.core.listeners) listener.console?.(byte, id, cycle);
  }

  addRecord(record: TraceRecord): void {
    if (this.records.length < this.core.settings.traceLimit) this.records.push(record);
    for (const listener of this.core.listeners) listener.trace?.(record);
  }

  emit(device: string, bytes: Uint8Array): void {
    if (this.emittedBytes >= MAX_EMITTED_BYTES) return;
    this.emittedBytes += bytes.length + EMITTED_OVERHEAD_BYTES;
    const { id, cycle } = this.core.current;
    this.emitted.push({ device, hart: id, cycle, bytes: new Uint8Array(bytes) });
  }

  consoleOutput(): ConsoleOutput {
    const items = this.console.items();
    const harts = new Uint8Array(items.map((item) => item >> 8));
    return {
      bytes: new Uint8Array(items),
      harts,
      cycles: new Float64Array(this.consoleCycles.items()),
      dropped: this.dropped,
    };
  }

  consoleText(): string {
    return Buffer.from(this.console.items()).toString();
  }

  traceRecords(): TraceRecord[] {
    return this.records.items();
  }

  deviceOutput(name: string): DeviceOutput[] {
    return this.emitted.items().flatMap(({ device, ...output }) => (device === name ? [output] : []));
  }

  capture(): OutputImage {
    return {
      console: this.console.capture(),
      consoleCycles: this.consoleCycles.capture(),
      records: this.records.capture(),
      emitted: this.emitted.capture(),
      dropped: this.dropped,
      emittedBytes: this.emittedBytes,
    };
  }

  restore(image: OutputImage): void {
    this.console.restore(image.console);
    this.consoleCycles.restore(image.consoleCycles);
    this.records.restore(image.records);
    this.emitted.restore(image.emitted);
    this.dropped = image.dropped;
    this.emittedBytes = image.emittedBytes;
  }

  equals(image: OutputImage): boolean {
    return (
      this.dropped === image.dropped &&
      this.console.equals(image.console) &&
      this.consoleCycles.equals(image.consoleCycles) &&
      this.emitted.equals(image.emitted)
    );
  }
}
