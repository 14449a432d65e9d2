import { expect, test } from 'vitest';
import { addressOf, assemble, notes, register, runBoth } from '../fixtures/programs.js';
import { createMachine, type StaleMapping } from '../index.js';

const MIN = -0x8000_0000;

test('division by zero and overflow give the specified results', (context) => {
  const all = (a: string, b: string) =>
    ['div', 'divu', 'rem', 'remu'].map((op) => `${op} t0, ${a}, ${b}; note t0`).join('\n');
  const firmware = assemble(
    context,
    `li a0, ${MIN}; li a1, -1; li a2, 7\n${all('a0', 'a1')}\n${all('a2', 'zero')}\ndone`,
  );
  expect(notes(runBoth(firmware))).toEqual([MIN, 0, 0, MIN, -1, -1, 7, 7]);
});

test('misaligned loads and stores work across pages, and misaligned atomics trap', (context) => {
  const firmware = assemble(
    context,
    `
    li a0, 0x80100fff; li a1, 0x81223344; sw a1, (a0); lw t0, (a0); note t0; lh t0, 2(a0); note t0; lbu t0, 1(a0); note t0
    amoadd.w t0, a1, (a0); lr.w t0, (a0); sc.w t0, a1, (a0)
    li a0, 0x87fffffe; sw a1, (a0); lhu t0, (a0); note t0
    done`,
  );
  expect(notes(runBoth(firmware))).toEqual([0x8122_3344 | 0, -0x7ede, 0x33, 6, 4, 6, 7, 0]);
});

test('reserved encodings are illegal, and hints do nothing', (context) => {
  // All zeros, c.addi16sp 0, c.lui 0, c.lwsp x0, c.jr x0, c.slli 32, c.srli 32, c.subw, c.flw, and a reserved quadrant-0 row.
  const halves = [0x0000, 0x6101, 0x6281, 0x4002, 0x8002, 0x1282, 0x9001, 0x9c01, 0x6000, 0x8000];
  const words = [
    0x0202_9293, 0x0000_3003, 0x0000_2063, 0x0000_1067, 0x1010_202f, 0x0000_4073, 0xffff_ffff, 0xf140_1073,
  ];
  const hints = '.half 0x0005, 0x4001, 0x8006, 0x0002; .word 0x0100000f, 0x8330000f, 0x00000037';
  const firmware = assemble(
    context,
    `${halves.map((half) => `.half ${half}, 1`).join(';')}; .word ${words}; ${hints}; done`,
  );
  expect(notes(runBoth(firmware))).toEqual([...halves, ...words].map(() => 2));
});

test('wfi wakes on an enabled interrupt while interrupts are off, and time jumps there', (context) => {
  const firmware = assemble(
    context,
    `
    poke 0x2004004, 0; poke 0x2004000, 1000000000; csrl mie, 0x80; wfi
    awake: rdtime t0; note t0; done`,
  );
  const machine = runBoth(firmware, {}, {});
  expect(notes(machine)).toEqual([1e9]);
  expect(machine.instructions).toBeLessThan(40);
});

test('a supervisor timer interrupts on the exact cycle, through a vector', (context) => {
  const firmware = assemble(
    context,
    `
    csrl menvcfgh, 1 << 31; csrl mcounteren, 7; csrl mideleg, 0x20; enter 1
    la t0, vectors + 1; csrw stvec, t0; csrl stimecmp, 500; csrl sie, 0x20; csrsi sstatus, 2
    1: addi a0, a0, 1; j 1b
    vectors: .fill 5, 4, 0; rdcycle t0; note t0; csrr t0, scause; note t0; done`,
  );
  expect(notes(runBoth(firmware))).toEqual([5001, MIN + 5]);
});

test('a PMP entry binds machine mode only once it is locked', (context) => {
  const firmware = assemble(
    context,
    `
    li a0, 0x80100000; csrl pmpaddr0, 0x80100004 >> 2; csrl pmpcfg0, 0x11; sw a0, 4(a0); sw a0, (a0)
    csrl pmpcfg0, 0x91; sw zero, 4(a0); sw zero, (a0); lw t0, 4(a0); note t0; lw t0, 2(a0)
    csrl pmpcfg0, 0; csrr t0, pmpcfg0; note t0; done`,
  );
  expect(notes(runBoth(firmware))).toEqual([7, 0x8010_0000 | 0, 5, 0x91]);
});

const PAGED = `
  poke 0x80100800, 0x200000cf; poke 0x80100000, 0xcf; poke 0x80100400, 0x20040401; poke 0x80101000, 0x200408c7
  poke 0x80102000, 111; poke 0x80103000, 222; csrl satp, 0x80080100; enter 1; li a0, 0x40000000
  li a1, 50; 1: lw t0, (a0); addi a1, a1, -1; bnez a1, 1b; note t0`;

test('a changed page-table entry takes effect at once, and the checker misses the fence', (context) => {
  const source = (fence: string) =>
    `${PAGED}; poke 0x80101000, 0x20040cc7; ${fence}; stale: lw t0, (a0); note t0; done`;
  const reports = (fence: string): StaleMapping[] => {
    const firmware = assemble(context, source(fence));
    expect(notes(runBoth(firmware))).toEqual([111, 222]);
    return runBoth(firmware, { checkFences: true }).staleMappings();
  };
  expect(reports('sfence.vma a0')).toEqual([]);
  expect(reports('sfence.vma a1')).toMatchObject([
    { address: 0x4000_0000, oldEntry: 0x2004_08c7, newEntry: 0x2004_0cc7 },
  ]);
});

test('a fault in a page-table entry takes effect at once, and a restore undoes it', (context) => {
  const machine = createMachine(assemble(context, `${PAGED}; again: lw a2, (a0); done`), { translateAfter: 4 });
  machine.run({ breakpoints: [{ address: addressOf(machine, 'again') }] });
  const before = machine.snapshot();
  machine.flipBit(0x8010_1000, 10);
  expect(machine.harts[0].translate(0x4000_0004)).toBe(0x8010_3004);
  machine.run();
  expect(register(machine, 'a2')).toBe(222);
  machine.restore(before);
  machine.run();
  expect(register(machine, 'a2')).toBe(111);
});

test('a store by another hart breaks a reservation, even one of the same value', (context) => {
  const firmware = assemble(
    context,
    `
    li a1, 0x80100000; bnez a0, other
    li a2, 20; 1: lr.w t0, (a1); .fill 12, 4, 0x13; sc.w t0, t0, (a1); add a3, a3, t0; addi a2, a2, -1; bnez a2, 1b
    note a3; done
    other: slli a0, a0, 2; add a1, a1, a0; 2: sw zero, -4(a1); j 2b`,
  );
  expect(notes(runBoth(firmware, { harts: 2, roundCycles: 4 }))).toEqual([20]);
  expect(notes(runBoth(firmware))).toEqual([0]);
});

test('deep recursion across pages does not overflow the host stack', (context) => {
  const firmware = assemble(
    context,
    `
    li a0, 100000; ping: addi a0, a0, -1; beqz a0, 1f; jal pong; 1: done
    .balign 4096; pong: jal ping`,
  );
  expect(runBoth(firmware).exitCode).toBe(0);
});

test('a loop sees what a rare call to another page has done', (context) => {
  const firmware = assemble(
    context,
    `li a1, 2000; 4: jal far; addi a1, a1, -1; bnez a1, 4b; li a2, 0; j 5f; .balign 4096
    5: li a1, 20480; 1: andi t0, a1, 2047; bnez t0, 2f; jal far; 2: addi a2, a2, 1; addi a1, a1, -1; bnez a1, 1b; note a2; done
    .balign 4096; far: addi a2, a2, 1000; ret`,
  );
  const machine = createMachine(firmware, { translateAfter: 100 });
  machine.run({ untilCycle: 1e6 });
  expect(notes(machine)).toEqual([30_480]);
});

test('skipping the periods of a trap loop ends in the state that running them does', (context) => {
  const firmware = assemble(
    context,
    'la t0, 1f; csrw mtvec, t0; li sp, 8; 1: csrrw sp, mscratch, sp; xori a2, a2, 1; sw ra, (sp)',
  );
  const [skipping, observed] = [0, 1].map(() => createMachine(firmware, { harts: 2 }));
  let traps = 0;
  skipping.listen({ trap: () => traps++ });
  observed.observe({});
  for (const machine of [skipping, observed]) machine.run({ untilCycle: 20_003 });
  expect(skipping.stateHash()).toBe(observed.stateHash());
  expect(traps).toBeLessThan(1000);
});
