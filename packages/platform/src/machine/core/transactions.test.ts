import { expect, test } from 'vitest';
import { addressOf, assemble, notes, runBoth, wordAt } from '../fixtures/programs.js';
import { AbortReason, createMachine } from '../index.js';

const MACROS = String.raw`
  .macro xbegin r; csrr \r, 0xcc0; .endm
  .macro xend; csrwi 0x800, 0; .endm
  la s0, cell;`;
const DATA = '.data; .balign 4096; cell: .space 4096';
const transactions = true;

test('without transactional memory its CSRs do not exist', (context) => {
  expect(notes(runBoth(assemble(context, `${MACROS} xbegin a0; xend; done; ${DATA}`)))).toEqual([2, 2]);
});

test('a transaction sees its own stores, nests, and commits them with its trace records', (context) => {
  const firmware = assemble(
    context,
    `${MACROS}
    xbegin a0; li t0, 0x11223344; sw t0, (s0); xbegin a1; sb zero, 1(s0); csrr t1, 0xcc1; note t1; xend
    lw t0, (s0); note t0; xend; xend; done; ${DATA}`,
  );
  const machine = runBoth(firmware, { transactions });
  expect(notes(machine)).toEqual([2, 0x1122_0044, 2]);
  expect(wordAt(machine, 'cell')).toBe(0x1122_0044);
});

test.for([
  ['csrwi 0x801, 5', AbortReason.Explicit | (5 << 24)],
  ['sw t0, 64(s0); sw t0, 128(s0); xend', AbortReason.Capacity],
  ['li t0, 0x10000000; sb t0, (t0)', AbortReason.Device],
  ['csrw satp, zero', AbortReason.AddressSpace],
  ['lw t0, (zero)', AbortReason.Device],
  ['.word 0', AbortReason.Exception],
  ['ecall', AbortReason.Instruction],
  ['csrl mie, 0', AbortReason.Instruction],
  ['csrsi mstatus, 8; nop', AbortReason.Interrupt],
] as const)('"%s" aborts, and leaves no trace', ([body, reason], context) => {
  const firmware = assemble(
    context,
    `${MACROS} csrl mie, 0x80; li s1, 7
    xbegin a0; bnez a0, 1f; li s1, 9; sw s1, (s0); csrw mscratch, s1; csrw stimecmp, s1; ${body}; done
    1: note a0; note s1; csrr t0, mscratch; note t0; csrr t0, stimecmp; note t0; done; ${DATA}`,
  );
  const machine = runBoth(firmware, { transactions: { writeLines: 2 } });
  expect(notes(machine)).toEqual([reason, 7, 0, 0]);
  expect([wordAt(machine, 'cell'), machine.consoleText()]).toEqual([0, '']);
});

const COUNTING = `${MACROS} li s1, 400
  retry: xbegin a0; beqz a0, 1f; addi s2, s2, 1; j retry
  1: lw t0, (s0); addi t0, t0, 1; sw t0, (s0); lw t0, 256(s0); inside: addi t0, t0, 1; sw t0, 256(s0); xend
  addi s1, s1, -1; bnez s1, retry; note s2; wfi; ${DATA}`;

test.for([3, 50])('harts that conflict lose no update, in rounds of %i cycles', (roundCycles, context) => {
  const machine = runBoth(assemble(context, COUNTING), { transactions, harts: 3, roundCycles });
  expect([wordAt(machine, 'cell'), wordAt(machine, 'cell', 256)]).toEqual([1200, 1200]);
  expect(Math.max(...notes(machine))).toBeGreaterThan(0);
});

test('a hart that stops inside a transaction leaves no trace, and a snapshot keeps the transaction', (context) => {
  const machine = createMachine(assemble(context, COUNTING), { transactions, translateAfter: 4 });
  machine.run({ breakpoints: [{ address: addressOf(machine, 'inside'), hit: 100 }] });
  expect(machine.harts[0].inTransaction).toBe(true);
  const inside = machine.snapshot();
  machine.harts[0].stop();
  machine.run();
  expect([wordAt(machine, 'cell'), wordAt(machine, 'cell', 256)]).toEqual([99, 99]);
  machine.restore(inside);
  machine.run();
  expect([wordAt(machine, 'cell'), wordAt(machine, 'cell', 256)]).toEqual([400, 400]);
});
