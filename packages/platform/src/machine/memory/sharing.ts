import type { Core } from '../core/core.js';
import type { Hart } from '../core/hart.js';
import { Clock, LINE_BITS, LINE_GUARDS_AT, PAGE_BITS, Word } from '../core/layout.js';

/** Well above the 16 instructions within which the specification promises that `sc.w` can succeed. */
const RESERVATION_CYCLES = 128;

/**
 * Lets a store by one hart or device break the reservations and transactions of others. Only one hart runs at a time,
 * so it is enough to close what a hart holds to fast stores when its turn ends: the page of a reservation, and the lines
 * of a transaction.
 */
export class Sharing {
  /** Harts that may hold a reservation or a transaction, apart from the one whose turn it is. */
  private holders: Hart[] = [];

  private guardedLines: number[] = [];

  constructor(private readonly core: Core) {}

  /** Also called when a turn is resumed. */
  beginTurn(hart: Hart): void {
    if (this.guardedLines.length === 0 && this.holders.length === 0) return;
    const { memory, transactions } = this.core;
    for (const line of this.guardedLines) memory.bytes[LINE_GUARDS_AT + line] = 0;
    this.guardedLines = [];
    for (const other of this.holders)
      if (other !== hart && other.speculating)
        this.guardedLines = this.guardedLines.concat(transactions.linesOf(other));
    for (const line of this.guardedLines) memory.bytes[LINE_GUARDS_AT + line] = 1;
  }

  guardsLines(host: number, size: number): boolean {
    if (this.guardedLines.length === 0) return false;
    const { bytes } = this.core.memory;
    return (
      (bytes[LINE_GUARDS_AT + (host >>> LINE_BITS)] | bytes[LINE_GUARDS_AT + ((host + size - 1) >>> LINE_BITS)]) !== 0
    );
  }

  endTurn(hart: Hart): void {
    const { words } = hart;
    if (words[Word.Reservation] === 0 && !hart.speculating) {
      if (this.holders.length > 0 && this.holders.includes(hart))
        this.holders = this.holders.filter((other) => other !== hart);
      return;
    }
    // A reservation that its owner has abandoned would keep the page slow.
    if (hart.cycle - hart.clocks[Clock.ReservedAt] > RESERVATION_CYCLES) this.dropReservation(hart);
    if (this.core.harts.length === 1) return;
    if (!this.holders.includes(hart)) this.holders.push(hart);
    this.core.tlbs.revokeWrites(words[Word.Reservation] >>> PAGE_BITS);
  }

  /** After a restore, which closes every page anyway. */
  rebuild(): void {
    this.holders = this.core.harts.filter((hart) => hart.words[Word.Reservation] !== 0 || hart.speculating);
  }

  guards(page: number, writer: Hart): boolean {
    for (const hart of this.holders) {
      if (hart === writer) continue;
      if (hart.words[Word.Reservation] >>> PAGE_BITS === page) return true;
    }
    return false;
  }

  /** Without a `writer` it is DMA. */
  written(host: number, length: number, writer?: Hart): void {
    for (const hart of writer ? this.holders : this.core.harts) {
      if (hart === writer) continue;
      const reserved = hart.words[Word.Reservation];
      if (reserved + 4 > host && reserved < host + length) this.dropReservation(hart);
      if (hart.speculating) this.core.transactions.written(hart, host, length);
    }
  }

  dropReservation(hart: Hart): void {
    hart.words[Word.Reservation] = 0;
    hart.clocks[Clock.ReservedAt] = 0;
  }
}
