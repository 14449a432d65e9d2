import type { Core } from '../core/core.js';
import type { Hart } from '../core/hart.js';
import {
  Call,
  Clock,
  LIMIT_AT,
  MAX_CODE_PAGES,
  PAGE_BITS,
  PAGE_MASK,
  PAGE_SLOTS_AT,
  Speculation,
  Word,
} from '../core/layout.js';
import { PageFlag } from '../memory/physical.js';
import { CodePage } from './code-page.js';

import { INTERPRET } from './frame.js';
import { Library } from './library.js';
import { Linker } from './linker.js';
import { windBack } from './speculation.js';
import { type Translation, Use } from './translation.js';

const SLOTS = PAGE_SLOTS_AT / 2;

const HOT_COUNT = 8;
/** Translating again throws away V8's optimised code, so each time must earn more than the last. */
const PATIENCE_GROWTH = 3;
const MAX_GENERATION = 5;
/** Translating an instruction costs about as much as interpreting this many. */
const TRANSLATION_COST = 100;
const NO_PAGES: readonly CodePage[] = [];

/** Decides what is translated, and keeps each code page bound to a translation that fits what it holds now. */
export class CodeCache {
  /** By number. Number 0 stands for a TLB miss. */
  pages: CodePage[] = [new CodePage(0, 0, 0, 0, false)];
  private readonly byHostPage = new Map<number, CodePage[]>();
  private readonly halves: Uint16Array;
  private readonly limit: Float64Array;
  private readonly library: Library;
  private readonly linker: Linker;
  private readonly enabled: boolean;

  constructor(
    private readonly core: Core,
    memory: WebAssembly.Memory,
  ) {
    this.halves = new Uint16Array(memory.buffer);
    this.limit = new Float64Array(memory.buffer, LIMIT_AT, 1);
    this.linker = new Linker(memory, !!core.settings.transactions);
    this.library = new Library(core, this.linker, this.halves);
    this.enabled = core.settings.engine === 'jit';
  }

  pageAt(host: number, address: number): CodePage {
    const known = this.pagesOn(host >>> PAGE_BITS).find((page) => page.address === address);
    if (known) return known;
    if (this.pages.length === MAX_CODE_PAGES) this.forgetPages();
    const { translateAfter, transactions } = this.core.settings;
    const page = new CodePage(this.pages.length, host, address, Math.min(HOT_COUNT, translateAfter), !!transactions);
    this.pages.push(page);
    this.byHostPage.set(host >>> PAGE_BITS, [...this.pagesOn(host >>> PAGE_BITS), page]);
    return page;
  }

  /** Runs translated code from the hart's pc, for at most the cycles up to `limit`. */
  enter(hart: Hart, limit: number): void {
    const { words, clocks } = hart;
    const budget = (limit - clocks[Clock.Cycle]) | 0;
    this.limit[0] = limit;
    const { memory } = this.core;
    const call = memory.words;
    call[Call.Pc / 4] = words[Word.Pc];

    call[Call.Budget / 4] = budget;
    call[Call.FetchTlb / 4] = hart.fetchTlb << 2;
    this.linker.dispatch(hart.base, hart.dataTlb << 2);
    if (call[Speculation.Depth / 4] !== 0) windBack(memory, words);
    const pc = call[Call.Pc / 4];
    const spent = budget - call[Call.Budget / 4];
    clocks[Clock.Cycle] += spent;
    clocks[Clock.Retired] += spent;
    words[Word.Pc] = pc & ~INTERPRET;
    hart.arrived = (pc & INTERPRET) === 0;
  }

  /** The interpreter is about to run the instruction at `offset`. */
  profile(page: CodePage, offset: number, arrived: boolean): void {
    if (!this.enabled) return;
    page.count(offset, arrived);
    if (page.unchecked) this.rebind(page);
    if (page.translation && !this.isLacking(page, offset, arrived)) return;
    if (--page.countdown <= 0) this.promote(page);
  }

  /** Bytes are about to change in a page that has the `Code` flag. */
  written(host: number, length: number): void {
    for (const page of this.pagesOn(host >>> PAGE_BITS)) {
      if (!page.translation?.covers(host & PAGE_MASK, length)) continue;
      this.unbind(page);
      page.forget(host & PAGE_MASK, length);
    }
  }

  replaced(hostPage: number): void {
    for (const page of this.pagesOn(hostPage)) this.unbind(page);
  }

  /** The breakpoints in a virtual page have changed. */
  reconsider(address: number): void {
    for (const page of this.pages) if (page.address === address) this.unbind(page);
  }

  /** Whether a new translation would take the instruction over. */
  private isLacking(page: CodePage, offset: number, arrived: boolean): boolean {
    const use = page.uses[offset >> 1];
    return use & Use.Start ? arrived && !(use & Use.Entry) : page.isTranslatableAt(offset >> 1, this.halves);
  }

  private pagesOn(hostPage: number): readonly CodePage[] {
    return this.byHostPage.get(hostPage) ?? NO_PAGES;
  }

  private rebind(page: CodePage): void {
    this.bind(page, this.library.find(page.address, page.host, this.core.triggers.offsetsIn(page.address)));
  }

  private promote(page: CodePage): void {
    const breakpoints = this.core.triggers.offsetsIn(page.address);
    this.rebind(page);
    if (!page.hasOutgrownTranslation(this.halves, breakpoints)) return;
    const generation = Math.min((page.translation?.generation ?? 0) + 1, MAX_GENERATION);
    if (this.library.isFull) {
      for (const each of this.pages) this.unbind(each);
      this.library.clear();
    }
    this.bind(page, this.library.add(page.address, page.executed(this.halves, breakpoints), generation));
  }

  private bind(page: CodePage, translation: Translation | undefined): void {
    const { memory, tlbs, settings } = this.core;
    this.unbind(page);
    page.unchecked = false;
    page.use(translation);
    if (!translation) {
      page.countdown =
        settings.translateAfter + Math.min(settings.translateAfter, TRANSLATION_COST) * page.knownInstructions;
      return;
    }
    page.countdown = settings.translateAfter * PATIENCE_GROWTH ** (translation.generation - 1);
    page.absorb(translation);
    translation.users++;
    this.halves[SLOTS + page.number] = translation.slot;
    memory.flags[page.host >>> PAGE_BITS] |= PageFlag.Code;
    tlbs.revokeWrites(page.host >>> PAGE_BITS);
  }

  private unbind(page: CodePage): void {
    page.unchecked = true;
    if (!page.translation) return;
    page.translation.users--;
    page.use(undefined);
    this.halves[SLOTS + page.number] = 0;
    const hostPage = page.host >>> PAGE_BITS;
    if (!this.pagesOn(hostPage).some((other) => other.translation)) this.core.memory.flags[hostPage] &= ~PageFlag.Code;
  }

  private forgetPages(): void {
    for (const page of this.pages) this.unbind(page);
    this.pages = this.pages.slice(0, 1);
    this.byHostPage.clear();
    this.core.tlbs.flush();
  }
}
