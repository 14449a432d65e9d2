import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test, type TestContext } from 'vitest';
import { firmwarePath } from '../../../../../testing/firmware.js';
import { buildWithGcc } from '../../../../../testing/gcc.js';
import { scratchFolder } from '../../../../../testing/scratch.js';
import { requireTool } from '../../../../../testing/tools.js';
import { isInputError } from '../../support/index.js';
import { addressOf, assemble, register, shipped } from '../fixtures/programs.js';
import { createMachine, explainTrap, loadFirmware, type LoadOptions } from '../index.js';

const tiny = readFileSync(firmwarePath('tiny.elf'));

function consoleOf(bytes: Uint8Array, options?: LoadOptions): string {
  const machine = createMachine(loadFirmware(bytes, options));
  machine.run({ untilCycle: 1e4 });
  return machine.consoleText();
}

function converted(context: TestContext, ...flags: string[]): Buffer {
  const output = join(scratchFolder(), 'out');
  execFileSync(requireTool(context, 'riscv64-unknown-elf-objcopy'), [...flags, firmwarePath('tiny.elf'), output]);
  return readFileSync(output);
}

test('stripped ELF, raw binary and Intel HEX, however it was saved, run alike', (context) => {
  const expected = consoleOf(tiny);
  const text = converted(context, '-O', 'ihex').toString();
  const headerless = Buffer.from(tiny).fill(0, 32, 36);
  const texts = [text, `\ufeff\n${text.toLowerCase().replaceAll('\r\n', ' \n\n')}`].map((each) => Buffer.from(each));
  expect(expected).toMatch(/^digest \w{8}\n$/);
  for (const bytes of [converted(context, '-S'), headerless, ...texts, Buffer.from(`\ufeff${text}`, 'utf16le')])
    expect(consoleOf(bytes)).toBe(expected);
  expect(consoleOf(converted(context, '-O', 'binary'), { name: 'tiny.BIN' })).toBe(expected);
  expect(() => loadFirmware(converted(context, '-S')).symbols.require('main')).toThrow('has no symbols');
});

test('segments load at their physical address, and may be unaligned, empty or only zeros', (context) => {
  const script = `PHDRS { text PT_LOAD; data PT_LOAD; empty PT_LOAD; zeros PT_LOAD; }
    SECTIONS {
      .text 0x20000002 : { *(.text) } :text
      .data 0x80000103 : AT(0x20000801) { *(.data) } :data
      .bss 0x80004000 : AT(0x70000000) { *(.bss) } :zeros
    }`;
  const source = `.globl _start; _start: li t0, 0x20000801; lbu a2, (t0); lbu a3, value; j .
    .data; value: .byte 42; .bss; .space 0x10000`;
  const elf = buildWithGcc(context, { 'a.s': `${source}\n`, 'a.ld': script }, ['-nostdlib', '-T', 'a.ld', 'a.s']);
  const firmware = loadFirmware(readFileSync(elf));
  expect(() => createMachine(firmware)).toThrow(/0x20000002\.\..*outside memory.*declare a RAM or ROM region/);
  const machine = createMachine(firmware, { regions: [{ kind: 'rom', base: 0x2000_0000, size: 4096 }] });
  machine.run();
  expect([register(machine, 'a2'), register(machine, 'a3'), addressOf(machine, 'value')]).toEqual([42, 0, 0x8000_0103]);
});

test('symbols are found both ways', () => {
  const { symbols } = shipped('sort.elf');
  const table = symbols.require('table');
  expect([table.kind, table.size, symbols.describe(table.address + 8)]).toEqual(['object', 2048, 'table+8']);
  expect([symbols.describe(0x8000_0004), symbols.describe(0x9000_0000)]).toEqual(['_start+4', '0x90000000']);
  expect(() => symbols.require('insrt')).toThrow('did you mean "insert"');
});

function patched(offset: number, ...bytes: number[]): Buffer {
  const copy = Buffer.from(tiny);
  copy.set(bytes, offset);
  return copy;
}

test.for<[string, Uint8Array]>([
  ['is an RV64 ELF.*-march=rv32imac.* -mabi=ilp32', patched(4, 2)],
  ['is an ELF for ARM.*-march=rv32imac', patched(18, 40, 0)],
  ['is a hard-float ELF \\(ilp32d\\).*-mabi=ilp32', patched(36, 5)],
  ['has not been linked', patched(16, 1)],
  ['is a truncated ELF: it has 20 bytes', tiny.subarray(0, 20)],
  ['is a truncated ELF: it has 4200 bytes.*segment', tiny.subarray(0, 4200)],
  ['is a truncated ELF.*section headers', tiny.subarray(0, -1)],
  ['is empty', new Uint8Array(0)],
  ['is not an ELF file or Intel HEX', Buffer.from('int main() {}')],
  [':2: the checksum is wrong', Buffer.from(':0100000001FE\n:0100010001FF')],
  [':2: the data at 0x00000000 is given twice', Buffer.from(':0100000001FE\n:0100000001FE\n:00000001FF')],
  ['is truncated: Intel HEX', Buffer.from(':0100000001FE')],
])('a file is refused: %s', ([message, bytes]) => {
  expect(() => loadFirmware(bytes, { name: 'f' })).toThrow(new RegExp(`^f.*${message}`));
});

test.for([
  ['fadd.s f0, f1, f2', 'F (single'],
  ['fld f0, (a0)', 'D (double'],
  ['sh1add a0, a1, a2', 'Zba'],
  ['clz a0, a1', 'Zbb'],
  ['bset a0, a1, a2', 'Zbs'],
  ['csrr a0, 0x7c0', 'CSR 0x7c0 does not exist'],
])('the illegal instruction %s is explained', ([instruction, cause], context) => {
  const machine = createMachine(assemble(context, `.option arch, +d, +zba, +zbb, +zbs; nop; ${instruction}; done`));
  const explained: string[] = [];
  machine.listen({ trap: (trap) => explained.push(explainTrap(trap, machine.firmware)) });
  machine.run();
  expect(explained[0]).toMatch(/^illegal instruction 0x\w{8} at main\+4 /);
  expect(explained[0]).toContain(cause);
});

test('a damaged file loads or is refused, and never throws anything else', (context) => {
  const originals = [tiny, converted(context, '-O', 'ihex')];
  const place = fc.oneof(fc.nat(180), fc.integer({ min: -1600, max: -1 }));
  const damage = fc.array(fc.tuple(place, fc.oneof(fc.nat(255), fc.constantFrom(0, 0x80, 0xff))), { maxLength: 6 });
  let refused = 0;
  const property = fc.property(fc.constantFrom(...originals), damage, fc.nat(9), (original, changes, cut) => {
    const bytes = Buffer.from(cut === 0 ? original.subarray(0, changes[0]?.[0]) : original);
    for (const [at, byte] of changes) bytes[at < 0 ? bytes.length + at : at] = byte;
    try {
      const firmware = loadFirmware(bytes);
      firmware.symbols.describe(firmware.entry);
      if (cut === 1) createMachine(firmware).run({ untilCycle: 1000 });
    } catch (error) {
      if (!isInputError(error)) throw error;
      refused++;
    }
  });
  fc.assert(property, { seed: 1, numRuns: 600 });
  expect(refused).toBeGreaterThan(100);
});
