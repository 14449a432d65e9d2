// The member that the transform adds to a class. The protected words lie just before it.
import { applyChange, encode, isDataSound } from './codes/index';
import { type Code, type Span, WORD_BYTES } from './codes/span';
import { A, CLEAN, Presence } from './presence';
import { repairObject, scrubObject } from './repair';

/** The redundancy. A derived class decides when it is checked and updated. */
export class Guard<Kind, Words, Room> {
  readonly redundancy = array<u32>(constantOf<Room>());
  readonly presence = new Presence();

  /** @inline */
  protected get span(): Span {
    return fromAddress<Span>(addressOf(this) - constantOf<Words>() * WORD_BYTES);
  }

  /** The differential mode's advice for each store. */
  noteChange(address: u32, before: u32, after: u32): void {
    applyChange<Kind, Words>(this.span, (address - addressOf(this.span)) / WORD_BYTES, before, after);
  }

  scrub(): void {
    scrubObject(constantOf<Kind>() as Code, this.span, constantOf<Words>(), constantOf<Room>(), this.presence);
  }

  /** For a recovery that has stopped all other harts, wherever they were. A clean object keeps its redundancy. */
  protected forgetVisitors(): void {
    this.presence.counter = 0;
    if (this.presence.dirty === CLEAN) return;
    this.update();
    this.presence.dirty = CLEAN;
  }

  /** @inline */
  protected update(): void {
    encode<Kind, Words, Room>(this.span);
  }

  /**
   * False only for a memory error: a mismatch that a race may have caused does not count.
   * @inline
   */
  protected seemsSound(): boolean {
    const counter = this.presence.counter;
    if (counter !== 0) return counter % A === 0;
    const version = this.presence.version;
    fence();
    return isDataSound<Kind, Words, Room>(this.span) || !this.presence.isUnchangedSince(version);
  }

  /** @noinline */
  protected repair(): void {
    repairObject(constantOf<Kind>() as Code, this.span, constantOf<Words>(), constantOf<Room>(), this.presence);
  }
}
