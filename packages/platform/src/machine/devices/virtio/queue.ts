import type { DeviceContext } from '../../api/device.js';

export const MAX_QUEUE_SIZE = 1024;
/** The most that one request may move. */
export const MAX_CHAIN_BYTES = 1 << 20;
const DESCRIPTOR_BYTES = 16;
const enum Flag {
  Next = 1,
  Write = 2,
  Indirect = 4,
}
const NO_INTERRUPT = 1;
const INDEX_AT = 2;
const RING_AT = 4;

export interface QueueState {
  size: number;
  ready: boolean;
  /** 64-bit addresses of the descriptor table, the available ring and the used ring, each as low and high half. */
  addresses: number[];
  /** Requests taken, modulo 2^16. Each is completed before the next is taken. */
  taken: number;
}

interface Piece {
  readonly address: number;
  readonly length: number;
}

export interface Chain {
  readonly head: number;
  readonly readable: readonly Piece[];
  readonly writable: readonly Piece[];
}

/** The driver has broken the rules. It never leaves the device, which stops until it is reset. */
export class BrokenQueue extends Error {}

export function lengthOf(pieces: readonly Piece[]): number {
  return pieces.reduce((sum, { length }) => sum + length, 0);
}

/** A split virtqueue. Everything is read from guest memory when it is needed, so faults there take effect. */
export class Virtqueue {
  constructor(
    private readonly context: DeviceContext,
    private readonly state: QueueState,
  ) {}

  /** The oldest request that is not completed yet. */
  peek(): Chain | undefined {
    const { size, ready, taken } = this.state;
    if (!ready || size === 0) return undefined;
    const waiting = (this.read(this.address(1) + INDEX_AT, 2).readUInt16LE() - taken) & 0xffff;
    if (waiting > size) throw new BrokenQueue();
    return waiting === 0
      ? undefined
      : this.follow(this.read(this.address(1) + RING_AT + (taken % size) * 2, 2).readUInt16LE());
  }

  gather({ readable }: Chain): Buffer {
    return Buffer.concat(readable.map(({ address, length }) => this.read(address, length)));
  }

  /** Writes `bytes` from `offset` on in the chain's writable part. */
  scatter({ writable }: Chain, bytes: Uint8Array, offset = 0): void {
    for (const { address, length } of writable) {
      const part = bytes.subarray(0, Math.max(0, length - offset));
      if (part.length > 0) this.write(address + offset, part);
      bytes = bytes.subarray(part.length);
      offset = Math.max(0, offset - length);
    }
  }

  /** Returns whether the driver wants an interrupt. */
  complete({ head }: Chain, writtenBytes: number): boolean {
    const { state } = this;
    this.write(
      this.address(2) + RING_AT + (state.taken % state.size) * 8,
      new Uint8Array(Uint32Array.of(head, writtenBytes).buffer),
    );
    state.taken = (state.taken + 1) & 0xffff;
    this.write(this.address(2) + INDEX_AT, Uint8Array.of(state.taken, state.taken >> 8));
    return !(this.read(this.address(1), 2).readUInt16LE() & NO_INTERRUPT);
  }

  private follow(head: number): Chain {
    const readable: Piece[] = [];
    const writable: Piece[] = [];
    const seen = new Set<number>();
    for (let index = head, total = 0; ;) {
      if (index >= this.state.size || seen.has(index)) throw new BrokenQueue();
      seen.add(index);
      const descriptor = this.read(this.address(0) + index * DESCRIPTOR_BYTES, DESCRIPTOR_BYTES);
      const piece = { address: Number(descriptor.readBigUInt64LE(0)), length: descriptor.readUInt32LE(8) };
      const flags = descriptor.readUInt16LE(12);
      total += piece.length;
      const misordered = !(flags & Flag.Write) && writable.length > 0;
      if (flags & Flag.Indirect || misordered || piece.length === 0 || total > MAX_CHAIN_BYTES) throw new BrokenQueue();
      (flags & Flag.Write ? writable : readable).push(piece);
      if (!(flags & Flag.Next)) return { head, readable, writable };
      index = descriptor.readUInt16LE(14);
    }
  }

  private address(area: number): number {
    return this.state.addresses[area * 2] + this.state.addresses[area * 2 + 1] * 2 ** 32;
  }

  private read(address: number, length: number): Buffer {
    const bytes = this.context.readMemory(address, length);
    if (!bytes) throw new BrokenQueue();
    return Buffer.from(bytes.buffer, bytes.byteOffset, length);
  }

  private write(address: number, bytes: Uint8Array): void {
    if (!this.context.writeMemory(address, bytes)) throw new BrokenQueue();
  }
}
