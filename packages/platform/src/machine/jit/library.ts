import type { Core } from '../core/core.js';
import { ENTRY_MAPS_AT, MAX_TRANSLATIONS, PAGE_BYTES, PAGE_HALVES } from '../core/layout.js';
import { emitPage } from './emit-page.js';
import type { Linker } from './linker.js';
import { type Placed, planPage } from './plan.js';
import { writeRecords } from './stepper.js';
import { Translation } from './translation.js';

/** Unused translations kept for each virtual page. A fault that changes code, and the restore after it, need two. */
const SPARE_VARIANTS = 6;

/** Every translation, found by content. So copies of a kernel share them, and they outlive restores. */
export class Library {
  /** By virtual page, the largest first. */
  private readonly variants = new Map<number, Translation[]>();
  private freeSlots: number[] = [];
  private clock = 0;

  constructor(
    private readonly core: Core,
    private readonly linker: Linker,
    private readonly halves: Uint16Array,
  ) {
    this.clear();
  }

  get isFull(): boolean {
    return this.freeSlots.length === 0;
  }

  clear(): void {
    for (const { slot } of [...this.variants.values()].flat()) this.linker.remove(slot);
    this.variants.clear();
    this.freeSlots = Array.from({ length: MAX_TRANSLATIONS - 1 }, (_, index) => MAX_TRANSLATIONS - 1 - index);
  }

  find(address: number, host: number, breakpoints: readonly number[]): Translation | undefined {
    const found = this.variants.get(address)?.find((variant) => variant.fits(this.halves, host, breakpoints));
    if (found) found.lastUsed = ++this.clock;
    return found;
  }

  add(address: number, items: readonly Placed[], generation: number): Translation {
    const { core, halves } = this;
    const slot = this.freeSlots.pop();
    if (slot === undefined) throw new Error('no slot is free for a translation');
    const units = planPage(items);
    const entryMapAt = ENTRY_MAPS_AT + slot * PAGE_BYTES;
    const target = {
      address,
      entryMapAt,
      singleHart: core.harts.length === 1,
      cyclesPerTick: core.timers.cyclesPerTick,
      transactions: core.settings.transactions,
    };
    this.linker.add(slot, new WebAssembly.Module(emitPage(units, target)));
    halves.fill(0, entryMapAt / 2, entryMapAt / 2 + PAGE_HALVES);
    units.forEach(({ blocks }, index) => (halves[(entryMapAt + blocks[0].offset) / 2] = index + 1));

    writeRecords(core.memory.view, slot, items);

    const translation = new Translation(slot, generation, items, units);
    translation.lastUsed = ++this.clock;
    const kept = this.withoutOldest(this.variants.get(address) ?? []);
    this.variants.set(
      address,
      [translation, ...kept].sort((a, b) => b.instructions - a.instructions),
    );
    return translation;
  }

  private withoutOldest(variants: Translation[]): Translation[] {
    const spare = variants.filter(({ users }) => users === 0).sort((a, b) => b.lastUsed - a.lastUsed);
    const dropped = spare.slice(SPARE_VARIANTS);
    for (const { slot } of dropped) {
      this.linker.remove(slot);
      this.freeSlots.push(slot);
    }
    return variants.filter((variant) => !dropped.includes(variant));
  }
}
