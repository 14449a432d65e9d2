import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { requireTool } from '../../../../testing/tools.js';
import { SECTION_NAMES } from '../../src/compiler/index.js';
import { ENCODINGS } from '../../src/compiler/riscv/encode.js';
import { elfOf, fileOf, loadModules } from './harness.js';

const IMMEDIATES = [-2048, -512, -33, -32, 1, 4, 16, 31, 32, 124, 128, 252, 256, 496, 1020, 2047];
const PAIRS = ['a0, a0', 's0, a5', 't3, t3', 'sp, sp', 'a2, sp', 't1, s1'];

/** Every instruction, with operands on both sides of what the compressed forms hold. */
function everyInstruction(): string[] {
  const forms = (op: string): Record<string, string[]> => ({
    register: op === 'sfence.vma' ? ['a0, a1'] : PAIRS.flatMap((pair) => [`${pair}, a1`, `${pair}, t6`]),
    immediate: PAIRS.flatMap((pair) => IMMEDIATES.map((value) => `${pair}, ${value}`)),
    shift: PAIRS.flatMap((pair) => [`${pair}, 1`, `${pair}, 31`]),
    load: PAIRS.flatMap((pair) => IMMEDIATES.map((value) => pair.replace(/, (.*)/, `, ${value}($1)`))),
    store: PAIRS.flatMap((pair) => IMMEDIATES.map((value) => pair.replace(/, (.*)/, `, ${value}($1)`))),
    branch: ['a0, t1, 1b', 'a0, t1, 1f'],
    upper: ['a0, 1', 'a0, 32', 't0, 0xfffe0', 'sp, 1'],
    jump: ['t0, 1b', 't0, 1f'],
    csr: ['a0, mstatus, a1', 'zero, 0x14d, t6'],
    csrImmediate: ['a0, satp, 31'],
    atomic: [op.startsWith('lr') ? 'a0, (t1)' : 'a0, s3, (t1)'],
    fence: ['rw, w', 'i, or'],
    bare: op === 'pause' ? [] : [''],
  });
  const real = [...ENCODINGS].flatMap(([op, { format }]) =>
    forms(op)[format].map((operands) => `1: ${op} ${operands}`),
  );
  const pseudo = `nop; mv a0, t1; not a0, a1; neg a0, a1; seqz a0, a1; snez a0, a1; li a0, -7; li t0, 0x12345fff; li s0, 4096
    1: beqz a0, 1b; bnez s1, 1f; bgt a0, a1, 1f; bleu a0, a1, 1f; bltz a0, 1b; j 1b; jr t0; jalr a0; ret
    1: csrr a0, pmpaddr15; csrw mie, a0; csrs sie, 2; csrci sstatus, 2; rdtime a0; fence; sfence.vma; .word 0x12345678`;
  return [...real, pseudo];
}

const folder = mkdtempSync(join(tmpdir(), 'faultline-compiler-'));
afterAll(() => rmSync(folder, { recursive: true }));
const compile = await loadModules({
  all: `export function all(): void { asm\`${everyInstruction().join('\n')}\`; }`,
  queue: `class Queue<T> {
      readonly cells = array<T>(4);
      /** @noinline */
      push(value: T): void {
        this.cells[1] = value;
      }
    }
    const queue = new Queue<u16>();
    let seed: u32 = 7;
    /** @persistent */
    let boots: u32 = 0;
    function neverCalled(): void { put(0); }
    function main(): void { queue.push(seed + ++boots); put(queue.cells[1]); }`,
});
const program = compile('queue');
const elf = join(folder, 'queue.elf');
writeFileSync(elf, elfOf(program));

test('symbols have their class, owner and section, and what is unreachable has none', () => {
  const named = Object.fromEntries(program.symbols.map((symbol) => [symbol.name, symbol]));
  expect(named.start.address).toBe(program.sections.text.address);
  expect(named['Queue<u16>.push']).toMatchObject({ kind: 'function', owner: 'test', section: 'text' });
  expect(named.queue).toMatchObject({ kind: 'object', size: 8, className: 'Queue<u16>', section: 'bss' });
  expect([named.seed.section, named.boots.section, named.put.owner]).toEqual(['data', 'persistent', 'platform']);
  expect(named).not.toHaveProperty('neverCalled');
});

test('sections follow one another, with data and persistent on pages of their own', () => {
  const starts = SECTION_NAMES.map((name) => program.sections[name].address);
  expect(starts).toEqual(starts.toSorted((a, b) => a - b));
  expect([program.sections.data.address % 4096, program.sections.persistent.address % 4096]).toEqual([0, 0]);
});

test('the file holds no path of this machine', () => {
  expect(readFileSync(elf, 'latin1')).toContain('@faultline/platform/test/compiler/guest/queue.ts');
  expect(readFileSync(elf, 'latin1')).not.toContain(import.meta.dirname);
});

test('QEMU runs the file', (context) => {
  const qemu = requireTool(context, 'qemu-system-riscv32');
  const args = ['-M', 'virt', '-bios', 'none', '-nographic', '-kernel', elf];
  expect(execFileSync(qemu, args, { encoding: 'utf8', timeout: 60_000 })).toBe('00000008\n');
});

test('objdump reads symbols and lines without a warning', (context) => {
  const { stdout, stderr } = spawnSync(requireTool(context, 'riscv64-unknown-elf-objdump'), ['-dl', '-W', elf], {
    encoding: 'utf8',
  });
  expect(stdout).toMatch(/<Queue<u16>\.push>:\n(.*\n)?.*queue\.ts:6\n.*\ssh\s/);
  expect(stderr).toBe('');
});

test('gdb finds the function of a line', (context) => {
  const args = ['-batch', '-nx', '-ex', 'info line queue.ts:6', elf];
  const answer = execFileSync(requireTool(context, 'gdb-multiarch'), args, { encoding: 'utf8' });
  expect(answer).toMatch(/Line 6 of .* at address 0x\w+ <Queue<u16>\.push>/);
});

test('every instruction has the encoding that the GNU assembler gives it', (context) => {
  const [source, object, binary] = ['all.s', 'all.o', 'all.bin'].map((name) => join(folder, name));
  writeFileSync(source, `.option norelax\n${everyInstruction().join('\n')}\n`);
  execFileSync(requireTool(context, 'riscv64-unknown-elf-as'), [
    '-march=rv32imac_zicsr_zifencei',
    '-o',
    object,
    source,
  ]);
  execFileSync(requireTool(context, 'riscv64-unknown-elf-objcopy'), ['-O', 'binary', '-j', '.text', object, binary]);
  const { bytes } = compile('all', { entry: fileOf('all'), entryFunction: 'all' }).sections.text;
  const halves = (data: Uint8Array) => Buffer.from(data).toString('hex').match(/..../g);
  expect(halves(bytes)).toEqual(halves(readFileSync(binary)));
});
