import type { AccessSize } from '../api/device.js';
import type { AccessSource } from '../api/observation.js';
import type { Core } from '../core/core.js';
import type { Hart } from '../core/hart.js';
import { Clock, PAGE_BITS, PAGE_BYTES, PAGE_MASK, TLB_WRITE_AT, Word } from '../core/layout.js';
import { AbortReason } from '../core/transactions.js';
import type { Operation } from '../isa/operations.js';
import { Access, Cause } from '../isa/privileged.js';
import { accessFaultOf, FAULT } from './mmu.js';
import { NOT_MEMORY, PageFlag, type PhysicalMemory } from './physical.js';

const WRITE_WORDS = TLB_WRITE_AT / 4;

/**
 * A hart's loads, stores and atomics. Misaligned loads and stores work, as on QEMU, and misaligned atomics trap.
 * After a trap `hart.trapped` is set and the result means nothing.
 */
export class DataAccess {
  /** Set by `locate`. */
  private physical = 0;

  constructor(
    private readonly core: Core,
    private readonly memory: PhysicalMemory,
  ) {}

  load(hart: Hart, address: number, size: AccessSize): number {
    const entry = this.memory.words[hart.dataTlb + (address >>> PAGE_BITS)];
    if ((address & PAGE_MASK) + size > PAGE_BYTES) return this.loadAcrossPages(hart, address, size);
    if (entry !== 0 && !hart.careful) return this.memory.read((address + entry + 1) | 0, size);
    const host = this.locate(hart, address, size, Access.Read);
    if (host !== NOT_MEMORY) return this.read(hart, host, size);
    return hart.trapped ? 0 : this.readDevice(hart, address, size, Access.Read);
  }

  store(hart: Hart, address: number, size: AccessSize, value: number): void {
    const entry = this.memory.words[hart.dataTlb + WRITE_WORDS + (address >>> PAGE_BITS)];
    if ((address & PAGE_MASK) + size > PAGE_BYTES) return this.storeAcrossPages(hart, address, size, value);
    const cached = (address + entry + 1) | 0;
    if (entry !== 0 && !hart.careful && !this.core.sharing.guardsLines(cached, size))
      return this.memory.writeUnchecked(cached, size, value);
    const host = this.locate(hart, address, size, Access.Write);
    if (host !== NOT_MEMORY) this.write(hart, host, size, value);
    else if (!hart.trapped) this.writeDevice(hart, address, size, value);
  }

  loadReserved(hart: Hart, address: number): number {
    const host = this.locateWord(hart, address, Access.Read);
    if (host === NOT_MEMORY) return hart.trapped ? 0 : this.fail(hart, Cause.LoadAccess, address);
    hart.words[Word.Reservation] = host;
    hart.clocks[Clock.ReservedAt] = hart.cycle;
    return this.read(hart, host, 4);
  }

  /** 0 for success. */
  storeConditional(hart: Hart, address: number, value: number): number {
    const host = this.locateWord(hart, address, Access.Write);
    if (host === NOT_MEMORY) return hart.trapped ? 0 : this.fail(hart, Cause.StoreAccess, address);
    const reserved = hart.words[Word.Reservation] === host;
    this.core.sharing.dropReservation(hart);
    if (reserved) this.write(hart, host, 4, value);
    return reserved ? 0 : 1;
  }

  atomic(hart: Hart, address: number, operation: Operation, operand: number): number {
    const host = this.locateWord(hart, address, Access.Write);
    if (hart.trapped) return 0;
    const old = host === NOT_MEMORY ? this.readDevice(hart, address, 4, Access.Write) : this.read(hart, host, 4);
    if (hart.trapped) return 0;
    if (host === NOT_MEMORY) this.writeDevice(hart, address, 4, operation.evaluate(old, operand));
    else this.write(hart, host, 4, operation.evaluate(old, operand));
    return old;
  }

  /** Makes a hart's store, within one page, visible to all. */
  commit(hart: Hart, host: number, size: AccessSize, value: number, source: AccessSource): void {
    const { core, memory } = this;
    core.observer?.memoryWrite?.(hart.id, hart.cycle, memory.addressOf(host), size, source);
    memory.write(host, size, value);
    core.sharing.written(host, size, hart);
    core.stuck.written(host, size);
    core.htif?.written(host, size);
  }

  private read(hart: Hart, host: number, size: AccessSize): number {
    const { core, memory } = this;
    core.observer?.memoryRead?.(hart.id, hart.cycle, memory.addressOf(host), size, 'data');
    return hart.speculating ? core.transactions.load(hart, host, size) : memory.read(host, size);
  }

  private write(hart: Hart, host: number, size: AccessSize, value: number): void {
    if (hart.speculating) this.core.transactions.store(hart, host, size, value);
    else this.commit(hart, host, size, value, 'data');
  }

  private locateWord(hart: Hart, address: number, access: Access): number {
    if ((address & 3) === 0) return this.locate(hart, address, 4, access);
    this.fail(hart, access === Access.Read ? Cause.LoadMisaligned : Cause.StoreMisaligned, address);
    return NOT_MEMORY;
  }

  /** The host address of a range within one page. It fills the TLB where it may. */
  private locate(hart: Hart, address: number, length: number, access: Access): number {
    const { core, memory } = this;
    const writing = access === Access.Write;
    const entry = memory.words[hart.dataTlb + (writing ? WRITE_WORDS : 0) + (address >>> PAGE_BITS)];
    if (entry !== 0) return (address + entry + 1) | 0;
    const physical = (this.physical = core.mmu.translate(hart, address, length, access));
    if (physical === FAULT) return NOT_MEMORY;
    const watched = core.triggers.accessed(address, length, writing);
    const host = memory.hostOf(physical, length, writing);
    if (host === NOT_MEMORY || watched) return host;
    if (writing && !this.opensForStores(hart, host >>> PAGE_BITS)) return host;
    if (core.mmu.isCacheable(hart, physical, access)) {
      if (writing) memory.markDirty(host >>> PAGE_BITS);
      core.mmu.remember(hart, address, access, host);
    }
    return host;
  }

  private opensForStores(hart: Hart, page: number): boolean {
    const { core } = this;
    if (this.memory.flags[page] & ~PageFlag.Dirty) return false;
    return !core.sharing.guards(page, hart) && !core.stuck.guards(page) && !core.htif?.guards(page);
  }

  /** Both parts are checked before either is touched. Only memory takes such accesses. */
  private locateParts(hart: Hart, address: number, size: AccessSize, access: Access): number[] {
    const hosts: number[] = [];
    const first = PAGE_BYTES - (address & PAGE_MASK);
    for (const [start, length] of [
      [address, first],
      [(address + first) | 0, size - first],
    ]) {
      const host = this.locate(hart, start, length, access);
      if (host === NOT_MEMORY && !hart.trapped) this.fail(hart, accessFaultOf(access), start);
      if (hart.trapped) return [];
      for (let byte = 0; byte < length; byte++) hosts.push(host + byte);
    }
    return hosts;
  }

  private loadAcrossPages(hart: Hart, address: number, size: AccessSize): number {
    const hosts = this.locateParts(hart, address, size, Access.Read);
    return hosts.reduce(
      (value, host, byte) => (hart.trapped ? 0 : value | (this.read(hart, host, 1) << (byte * 8))),
      0,
    );
  }

  private storeAcrossPages(hart: Hart, address: number, size: AccessSize, value: number): void {
    for (const [byte, host] of this.locateParts(hart, address, size, Access.Write).entries()) {
      if (!hart.trapped) this.write(hart, host, 1, value >> (byte * 8));
    }
  }

  private readDevice(hart: Hart, address: number, size: AccessSize, access: Access): number {
    if (hart.speculating) return this.abort(hart);
    return this.core.bus.read(this.physical, size) ?? this.fail(hart, accessFaultOf(access), address);
  }

  private writeDevice(hart: Hart, address: number, size: AccessSize, value: number): void {
    if (hart.speculating) this.abort(hart);
    else if (!this.core.bus.write(this.physical, size, value)) this.fail(hart, Cause.StoreAccess, address);
  }

  private abort(hart: Hart): number {
    this.core.transactions.abort(hart, AbortReason.Device);
    return 0;
  }

  private fail(hart: Hart, cause: Cause, address: number): number {
    this.core.traps.raise(hart, cause, address);
    return 0;
  }
}
