import type { StuckBit } from '../api/run.js';
import { NOT_MEMORY } from '../memory/physical.js';
import type { Core } from './core.js';
import type { Hart } from './hart.js';
import { PAGE_BITS, Word } from './layout.js';

const MEMORY = -1;

interface Held {
  /** A hart's id, or `MEMORY`. */
  readonly owner: number;
  /** The register's number, or the byte's host address. */
  readonly place: number;
  readonly mask: number;
  readonly value: number;
  readonly untilCycle: number;
}

/** Bits that are put back after every write. */
export class StuckBits {
  state: Held[] = [];
  private readonly expiry: number;

  constructor(private readonly core: Core) {
    this.expiry = core.events.addTarget((owner) => this.release(owner));
  }

  hold(stuck: StuckBit): boolean {
    const { memory, harts, tlbs, events } = this.core;
    const inMemory = stuck.kind === 'memory';
    const owner = inMemory ? MEMORY : stuck.hart;
    const place = inMemory ? memory.hostOf(stuck.address + (stuck.bit >> 3), 1) : stuck.register;
    if (place === NOT_MEMORY) return false;
    const mask = 1 << (inMemory ? stuck.bit & 7 : stuck.bit);
    // x0 and bit 0 of the pc are not storage.
    if (!inMemory && (place === 0 || (place === Word.Pc && mask === 1))) return true;
    const untilCycle = stuck.untilCycle ?? Infinity;
    this.state.push(Object.freeze({ owner, place, mask, value: stuck.value ? mask : 0, untilCycle }));
    const hart = harts[Math.max(owner, 0)];
    events.schedule(this.expiry, hart, untilCycle, owner);
    if (inMemory) {
      tlbs.revokeWrites(place >>> PAGE_BITS);
      this.written(place, 1);
    } else {
      this.holdRegisters(hart);
      this.core.updateCare(hart);
    }
    return true;
  }

  affects(hart: Hart): boolean {
    return this.state.length > 0 && this.state.some(({ owner }) => owner === hart.id);
  }

  guards(page: number): boolean {
    return (
      this.state.length > 0 && this.state.some(({ owner, place }) => owner === MEMORY && place >>> PAGE_BITS === page)
    );
  }

  holdRegisters({ id, words }: Hart): void {
    for (const { owner, place, mask, value } of this.state)
      if (owner === id) words[place] = (words[place] & ~mask) | value;
  }

  written(host: number, length: number): void {
    const { memory } = this.core;
    for (const { owner, place, mask, value } of this.state) {
      if (owner !== MEMORY || place < host || place >= host + length) continue;
      if ((memory.bytes[place] & mask) !== value) memory.write(place, 1, memory.bytes[place] ^ mask);
    }
  }

  private release(owner: unknown): void {
    const hart = this.core.current;
    this.state = this.state.filter((held) => held.owner !== owner || held.untilCycle > hart.cycle);
    this.core.updateCare(hart);
  }
}
