import type { HartView } from './api/machine.js';
import type { HartStatus, Privilege } from './api/observation.js';
import { PC_REGISTER } from './board.js';
import { type Core, STATUS_NAMES } from './core/core.js';
import type { Hart } from './core/hart.js';
import { Clock, Word } from './core/layout.js';
import { isReadOnlyCsr } from './isa/privileged.js';
import { activeSatp } from './memory/direct.js';
import { checkInteger } from './settings.js';

const MAX_SKIPS = 1 << 30;

export function checkRegister(register: number): number {
  return checkInteger("a register's number", register, 0, PC_REGISTER);
}

export class LiveHart implements HartView {
  readonly id: number;

  constructor(
    private readonly core: Core,
    private readonly hart: Hart,
  ) {
    this.id = hart.id;
  }

  get cycle(): number {
    return this.hart.cycle;
  }

  get instructions(): number {
    return this.hart.clocks[Clock.Retired];
  }

  get status(): HartStatus {
    return STATUS_NAMES[this.hart.words[Word.Status]];
  }

  get inTransaction(): boolean {
    return this.hart.speculating;
  }

  get pc(): number {
    return this.readRegister(PC_REGISTER);
  }

  set pc(value: number) {
    this.writeRegister(PC_REGISTER, value);
  }

  get privilege(): Privilege {
    return this.hart.words[Word.Privilege] as Privilege;
  }

  set privilege(value: Privilege) {
    this.hart.words[Word.Privilege] = value;
    this.core.contextChanged(this.hart, 0);
  }

  readRegister(register: number): number {
    return this.hart.words[checkRegister(register)] >>> 0;
  }

  writeRegister(register: number, value: number): void {
    if (checkRegister(register) === 0) return;
    this.hart.words[register] = register === PC_REGISTER ? value & ~1 : value;
    this.hart.arrived = false;
    this.core.stuck.holdRegisters(this.hart);
  }

  readCsr(csr: number): number | undefined {
    const value = this.core.csrs.read(this.hart, csr);
    return value === undefined ? undefined : value >>> 0;
  }

  writeCsr(csr: number, value: number): boolean {
    if (this.readCsr(csr) === undefined || isReadOnlyCsr(csr)) return false;
    this.core.csrs.write(this.hart, csr, value | 0, 0);
    return true;
  }

  translate(address: number, view?: { readonly satp: number }): number | undefined {
    return this.core.mmu.peek(view?.satp ?? activeSatp(this.hart), address);
  }

  stop(): void {
    this.core.stopHart(this.hart);
  }

  skip(count: number): void {
    this.hart.words[Word.Skips] = Math.min(
      this.hart.words[Word.Skips] + checkInteger('a skip count', count, 0, MAX_SKIPS),
      MAX_SKIPS,
    );
    this.core.updateCare(this.hart);
  }
}
