import { createHash } from 'node:crypto';
import type { Snapshot } from '../api/machine.js';
import type { Core } from '../core/core.js';
import { Clock, HART_BYTES, HARTS_AT, PAGE_BITS, STATE_AT } from '../core/layout.js';
import type { Reported } from '../core/triggers.js';
import type { FenceState } from '../memory/fence-checker.js';
import type { PageImage } from '../memory/physical.js';
import type { OutputImage } from './outputs.js';
import { clonePlain, equalPlain, serializePlain } from './plain-data.js';

interface FullSnapshot extends Snapshot {
  readonly registers: Uint8Array;
  readonly pages: PageImage;
  readonly parts: readonly unknown[];
  readonly outputs: OutputImage;
  readonly reported: Reported | undefined;
  readonly fences: FenceState | undefined;
}

const HASH_DIGITS = 32;

/** The whole state is the harts' words, the pages of memory, and the plain data of each part. */
export class Snapshots {
  private readonly registers: Uint8Array;
  private readonly parts: readonly { state: unknown }[];

  constructor(private readonly core: Core) {
    this.registers = core.memory.bytes.subarray(STATE_AT, HARTS_AT + core.harts.length * HART_BYTES);
    const { events, stuck, transactions, htif, semihosting, bus } = core;
    this.parts = [events, stuck, transactions, htif, semihosting, ...bus.devices].filter((part) => part !== undefined);
  }

  take(): Snapshot {
    const { core } = this;
    const hartCycles = core.harts.map((hart) => hart.cycle);
    const outputs = core.outputs.capture();
    const snapshot: FullSnapshot = {
      cycle: Math.max(...hartCycles),
      hartCycles,
      instructions: core.harts.reduce((sum, hart) => sum + hart.clocks[Clock.Retired], 0),
      consoleLength: outputs.console.length,
      traceLength: outputs.records.length,
      registers: this.registers.slice(),
      pages: core.memory.capture(),
      parts: this.parts.map((part) => clonePlain(part.state)),
      outputs,
      reported: core.triggers.reported,
      fences: clonePlain(core.fences?.state),
    };
    return snapshot;
  }

  restore(snapshot: Snapshot): void {
    const { core } = this;
    const { registers, pages, parts, outputs, reported, fences } = this.open(snapshot);
    this.registers.set(registers);
    core.memory.restore(pages);
    this.parts.forEach((part, index) => (part.state = clonePlain(parts[index])));
    core.outputs.restore(outputs);
    core.triggers.reported = reported;
    if (core.fences && fences) core.fences.state = clonePlain(fences);
    core.refresh();
  }

  stateEquals(snapshot: Snapshot): boolean {
    const { registers, pages, parts } = this.open(snapshot);
    return (
      Buffer.compare(this.registers, registers) === 0 &&
      this.core.memory.equals(pages) &&
      this.parts.every((part, index) => equalPlain(part.state, parts[index]))
    );
  }

  outputEquals(snapshot: Snapshot): boolean {
    return this.core.outputs.equals(this.open(snapshot).outputs);
  }

  hash(): string {
    const { memory } = this.core;
    const hash = createHash('sha256').update(this.registers);
    for (const page of memory.touchedPages()) {
      if (!memory.isZero(page)) hash.update(`${memory.addressOf(page << PAGE_BITS)} `).update(memory.page(page));
    }
    for (const part of this.parts) serializePlain(part.state, (piece) => hash.update(piece));
    return hash.digest('hex').slice(0, HASH_DIGITS);
  }

  private open(snapshot: Snapshot): FullSnapshot {
    const full = snapshot as FullSnapshot;
    if (full.registers.length !== this.registers.length || full.parts.length !== this.parts.length) {
      throw new Error('this snapshot comes from a machine with other harts or devices');
    }
    return full;
  }
}
