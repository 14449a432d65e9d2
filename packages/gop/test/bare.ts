// Compiles the bare test program under a protection, and lets the host call its functions on the machine.
import { join } from 'node:path';
import { elfImageOf, loadSources, type Sources, writeElf } from '@faultline/platform/compiler';
import { createMachine, loadFirmware } from '@faultline/platform/machine';
import type { Options } from '../src/options.js';
import { guardModules, protection } from '../src/weaving.js';

export const RA = 1;
export const SP = 2;
export const A0 = 10;
export const STACK_TOP = 0x8010_0000;
const ENTRY = join(import.meta.dirname, 'guest/bare.ts');
const MOST_CYCLES_A_CALL = 1_000_000;
const DEFAULTS: Options = {
  classes: '*',
  code: 'sum-copy',
  raw: '',
  sync: 'wait-free',
  largeWords: 32,
  differential: false,
  scrubMicroseconds: 0,
};

export function loadBare(virtualFiles: Record<string, string> = {}): Promise<Sources> {
  return loadSources([ENTRY, ...guardModules({ sync: 'wait-free' }), ...guardModules({ sync: 'spinlock' })], {
    virtualFiles,
  });
}

export class Bare {
  readonly program;
  readonly machine;

  constructor(sources: Sources, settings: Partial<Options> = {}) {
    const options = { ...DEFAULTS, ...settings };
    this.program = sources.compile({
      entry: ENTRY,
      baseAddress: 0x8000_0000,
      roots: guardModules(options).map((file) => ({ file, owner: 'gop' })),
      transforms: [{ owner: 'gop', ...protection(options, { domainNames: [] }) }],
    });
    this.machine = createMachine(loadFirmware(writeElf(elfImageOf(this.program))), {
      ramBytes: 2 << 20,
      engine: 'interpreter',
    });
    this.call('construct');
  }

  symbol(name: string) {
    const found = this.program.symbols.find((symbol) => symbol.name === name);
    if (!found) throw new Error(`no symbol ${name}`);
    return found;
  }

  offsetOf(className: string, field: string, nth = 0): number {
    const fields = this.program.classes.find(({ name }) => name === className)?.fields ?? [];
    return fields.filter(({ name }) => name === field)[nth].offset;
  }

  words(address: number, count: number): number[] {
    return [...new Uint32Array(new Uint8Array(this.machine.readMemory(address, 4 * count) ?? []).buffer)];
  }

  setWord(address: number, value: number): void {
    this.machine.writeMemory(address, new Uint8Array(Uint32Array.of(value).buffer));
  }

  variable(name: string): number {
    return this.words(this.symbol(name).address, 1)[0];
  }

  begin(name: string, ...args: number[]): void {
    const [hart] = this.machine.harts;
    hart.pc = this.symbol(name).address;
    hart.writeRegister(RA, this.program.entryAddress);
    hart.writeRegister(SP, STACK_TOP);
    args.forEach((value, index) => hart.writeRegister(A0 + index, value));
  }

  finish(): number {
    const { machine, program } = this;
    const stop = machine.run({
      breakpoints: [{ address: program.entryAddress }],
      untilCycle: machine.cycle + MOST_CYCLES_A_CALL,
    });
    if (stop.reason !== 'breakpoint') throw new Error(`the call did not return: ${stop.reason}`);
    return machine.harts[0].readRegister(A0);
  }

  call(name: string, ...args: number[]): number {
    this.begin(name, ...args);
    return this.finish();
  }
}
