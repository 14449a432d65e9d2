import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { buildForBoard } from '../../../../testing/gcc.js';
import { Assembler, encode } from './fixtures/assembler.js';
import { addressOf, assemble, register } from './fixtures/programs.js';
import { Random } from './fixtures/random.js';
import {
  BOARD,
  createMachine,
  type Firmware,
  loadFirmware,
  type Machine,
  type MachineConfig,
  type NetworkPeer,
} from './index.js';
import { INSTRUCTIONS } from './isa/instructions.js';

const RUNS = Number(process.env.FAULTLINE_SEEDS ?? 12) * 4;
const echo: NetworkPeer<null> = {
  createState: () => null,
  receive: (_state, frame, link) => [0, 1].forEach(() => link.send(frame)),
};
const virtio = [
  { kind: 'block', image: new Uint8Array(2048) },
  { kind: 'network', peer: echo },
] as const;

/** Does the same to a machine of each engine, from the start each time, and requires the same end. */
function fuzz(firmware: Firmware, config: MachineConfig, abuse: (machine: Machine, random: Random) => void): void {
  const machines = (['interpreter', 'jit'] as const).map((engine) =>
    createMachine(firmware, { ...config, engine, translateAfter: 60 }),
  );
  const start = machines[0].snapshot();
  const property = fc.property(fc.noShrink(fc.nat()), (seed) => {
    for (const machine of machines) {
      machine.restore(start);
      abuse(machine, new Random(seed));
    }
    expect(machines[1].stateHash()).toBe(machines[0].stateHash());
  });
  fc.assert(property, { seed: 1, numRuns: RUNS });
}

const PLACES = [
  BOARD.ram,
  BOARD.ram + 0x8000,
  BOARD.uart,
  BOARD.clint,
  BOARD.clint + 0x4000,
  BOARD.clint + 0xbff8,
  BOARD.plic,
  BOARD.plic + 0x2000,
  BOARD.plic + 0x20_0000,
  BOARD.virtio,
  BOARD.virtio + 0x1000,
  BOARD.bootRom,
  -4,
];
const CSR_GROUPS = [
  0x100, 0x104, 0x140, 0x14c, 0x180, 0x300, 0x304, 0x318, 0x320, 0x340, 0x3a0, 0x3b0, 0x800, 0xb00, 0xc00, 0xcc0,
];

function wildCode(random: Random): Buffer {
  const code = new Assembler(Buffer.alloc(0x1400));
  while (code.at < code.image.length - 20) {
    const { name } = random.pick(INSTRUCTIONS);
    const [rd, rs1, rs2] = [0, 0, 0].map(() => random.below(12));
    const imm = name.startsWith('csr') ? random.pick(CSR_GROUPS) + random.below(3) : random.below(64) * 4 - 32;
    const choice = random.below(12);
    if (choice === 0) code.word(random.word());
    else if (choice < 4) code.li(rd, random.below(4) ? random.pick(PLACES) : random.operand());
    else if (choice === 4 && random.below(4) === 0)
      code.li(10, random.below(0x32)).word(0x01f0_1013).op('ebreak').word(0x4070_5013);
    else code.word(encode(name, { rd, rs1, rs2, imm }));
  }
  return code.finish();
}

test('wild code in every mode throws nothing, and ends alike on both engines', () => {
  const firmware = loadFirmware(new Uint8Array(4), { format: 'binary' });
  fuzz(firmware, { harts: 2, roundCycles: 200, ramBytes: 1 << 20, virtio, transactions: true }, (machine, random) => {
    machine.writeMemory(BOARD.ram, wildCode(random));
    machine.writeMemory(
      BOARD.ram + 0x8000,
      new Uint8Array(
        Uint32Array.from({ length: 1024 }, () => 0x2000_0000 | (random.word() & random.pick([0xff, 0x20ff]))).buffer,
      ),
    );
    // Left alone it would soon sit in a trap loop, so it is thrown back into the code again and again.
    for (let cycle = 0; cycle < 12_000; cycle += random.pick([20, 20, 300])) {
      const hart = random.pick(machine.harts);
      hart.pc = BOARD.ram + random.below(0x500) * 4;
      hart.privilege = random.pick([0, 1, 3, 3]);
      hart.writeCsr(
        ...random.pick<[number, number]>([
          [0x305, hart.pc + 64],
          [0x3a0, 0x1f],
          [0x3b0, -1],
          [0x180, 0x8008_0008],
          [0x304, 0],
        ]),
      );
      machine.run({ untilCycle: cycle });
    }
  });
});

test('damaged rings and descriptors throw nothing', (context) => {
  const elf = buildForBoard(context, join(import.meta.dirname, 'fixtures/virtio.c'), ['-O1']);
  const quick = virtio.map((device) => ({ ...device, latencyCycles: 50 }));
  fuzz(loadFirmware(readFileSync(elf)), { virtio: quick }, (machine, random) => {
    for (let cycle = 0; cycle < 6000; cycle += 30) {
      const ring = addressOf(machine, random.pick(['disk', 'disk', 'incoming', 'outgoing', 'header']));
      if (random.below(8) === 0) machine.flipBit(ring + random.pick([0, 16, 32, 128]), random.below(128));
      machine.run({ untilCycle: cycle });
    }
  });
});

test('floods of console bytes and trace records are cut off', (context) => {
  const firmware = assemble(context, 'li t0, 0x10000000; 1: sb t0, (t0); note t0; j 1b');
  const machine = createMachine(firmware, { consoleLimitBytes: 100, traceLimit: 10 });
  machine.run({ untilCycle: 30_005 });
  const { bytes, dropped } = machine.consoleOutput();
  expect([bytes.length, dropped, machine.traceRecords().length]).toEqual([100, 9900, 10]);
});

test('endless new code, pages and address spaces outrun every cache and still compute the right answer', (context) => {
  // Each turn writes a function into a new page, calls it, and changes the address space.
  const firmware = assemble(
    context,
    `csrl pmpaddr0, -1; csrl pmpcfg0, 0x1f; li s0, 0x80100000; li s1, 9000; li s2, 4096
    1: li t0, 0x00160613; sw t0, (s0); li t0, 0x00008067; sw t0, 4(s0); jalr s0
    li t0, 1200; bgt s1, t0, 2f; jalr s0; jalr s0
    2: li t0, 0x80000000; or t0, t0, s1; csrw satp, t0; csrl mstatus, 0x20800; csrw mstatus, zero
    add s0, s0, s2; addi s1, s1, -1; bnez s1, 1b; done`,
  );
  const machine = createMachine(firmware, { translateAfter: 3 });
  expect(machine.run().reason).toBe('exit');
  expect(register(machine, 'a2')).toBe(9000 + 2 * 1200);
});
