import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { firmwarePath } from '../../../../testing/firmware.js';
import { QEMU } from '../../../../testing/qemu.js';
import { injectOnQemu } from '../../../../testing/qemu-inject.js';
import { requireTool } from '../../../../testing/tools.js';
import { addressOf, assemble, notes, register, runBoth, shipped, wordAt } from './fixtures/programs.js';
import { type ContextEvent, createMachine, type MachineConfig, REGISTER_NAMES, type TrapEvent } from './index.js';

const SMP_OUTPUT = 'guarded 00004e20\nadded 00001f40\nswapped 00003e80\n';
const recorded = readFileSync(firmwarePath('sort.faults.jsonl'), 'utf8')
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line));

test('sort.elf prints its digest on both engines', () => {
  const machine = runBoth(shipped('sort.elf'));
  expect([machine.consoleText(), machine.exitCode, machine.instructions]).toEqual(['digest b2c48faf\n', 0, 472_847]);
});

test('smp.elf is right in any interleaving, which the seed alone decides', () => {
  const run = (config: MachineConfig) => runBoth(shipped('smp.elf'), { harts: 4, ...config });
  const machines = [run({}), run({}), run({ seed: 1 }), run({ roundCycles: 7 })];
  expect(machines.map((machine) => machine.consoleText())).toEqual(machines.map(() => SMP_OUTPUT));
  expect(new Set(machines.map((machine) => machine.stateHash())).size).toBe(3);
});

test('a machine that is given another seed runs as a new one with that seed', () => {
  const [used, fresh] = [0, 5].map((seed) => createMachine(shipped('smp.elf'), { harts: 4, seed }));
  const start = used.snapshot();
  used.run();
  fresh.run();
  expect(used.stateHash()).not.toBe(fresh.stateHash());
  expect(() => used.reseed(5)).toThrow('only at cycle 0');
  used.restore(start);
  used.reseed(5);
  used.run();
  expect(used.stateHash()).toBe(fresh.stateHash());
});

test('all 200 recorded faults end as they did on QEMU', () => {
  const machine = createMachine(shipped('sort.elf'));
  const start = machine.snapshot();
  const place = (text: string) => addressOf(machine, text.split('+')[0]) + Number(text.split('+')[1] ?? 0);
  const results = recorded.map(({ fault }) => {
    const { name, addr, bit, at, hit } = Object.fromEntries(fault.split(',').map((pair: string) => pair.split('=')));
    const [hart] = machine.harts;
    machine.restore(start);
    machine.run({ breakpoints: [{ address: place(at), hit: Number(hit) }] });
    const number = REGISTER_NAMES.indexOf(name);
    if (name) hart.writeRegister(number, hart.readRegister(number) ^ (1 << bit));
    else machine.flipBit(place(addr), Number(bit));
    // Three of them read their way through all of RAM before they trap.
    machine.run({ untilCycle: 200e6 });
    return { fault, exitCode: machine.exitCode ?? null, console: machine.consoleText() };
  });
  expect(results).toEqual(recorded);
});

test('QEMU still gives the recorded answers', async (context) => {
  requireTool(context, QEMU);
  const symbols = new Map(shipped('sort.elf').symbols.all.map(({ name, address }) => [name, address]));
  for (const { fault, ...expected } of recorded.slice(1, 3)) {
    expect(await injectOnQemu(firmwarePath('sort.elf'), fault, { symbols, limitMs: 30_000 })).toEqual(expected);
  }
});

const COUNTER =
  'li a1, 100000; la s0, cell; hot: addi a2, a2, 1; sw a2, (s0); addi a1, a1, -1; bnez a1, hot; done; .data; cell: .word 0';

test('a bit flipped in translated code takes effect on its next execution, until a restore', (context) => {
  const machine = createMachine(assemble(context, COUNTER));
  machine.run({ untilCycle: 200_000 });
  const before = machine.snapshot();
  const counted = register(machine, 'a2');
  machine.flipBit(addressOf(machine, 'hot'), 21);
  machine.run();
  expect(register(machine, 'a2')).toBe(counted + 3 * (100_000 - counted));
  machine.restore(before);
  machine.run();
  expect(register(machine, 'a2')).toBe(100_000);
});

test('breakpoints count executions, resume, and let watchpoints follow', (context) => {
  const machine = createMachine(assemble(context, COUNTER));
  const address = addressOf(machine, 'hot');
  expect(machine.run({ breakpoints: [{ address, hit: 50_001 }] })).toMatchObject({
    reason: 'breakpoint',
    index: 0,
    hits: [50_001],
  });
  expect(machine.run({ breakpoints: [{ address }] }).reason).toBe('breakpoint');
  expect(register(machine, 'a2')).toBe(50_001);
  const cell = addressOf(machine, 'cell');
  expect(machine.run({ watchpoints: [{ address: cell + 1, length: 1, kind: 'write' }] })).toMatchObject({
    reason: 'watchpoint',
    address: cell + 1,
  });
  expect([wordAt(machine, 'cell'), machine.harts[0].pc]).toEqual([50_002, address + 8]);
  expect(machine.step().cycle).toBe(machine.instructions);
  expect(machine.run({ watchpoints: [{ address: cell, length: 4, kind: 'read' }] }).reason).toBe('exit');
});

test('stuck bits hold until their time, and skipped instructions do nothing', (context) => {
  const machine = createMachine(assemble(context, COUNTER));
  machine.run({ breakpoints: [{ address: addressOf(machine, 'hot'), hit: 90_001 }] });
  const before = machine.snapshot();
  const ending = (inject: () => unknown) => {
    machine.restore(before);
    inject();
    machine.run();
    return wordAt(machine, 'cell');
  };
  const memory = { kind: 'memory', address: addressOf(machine, 'cell'), bit: 24, value: 1 } as const;
  expect(ending(() => machine.holdBit(memory))).toBe(100_000 + (1 << 24));
  expect(ending(() => machine.holdBit({ ...memory, untilCycle: machine.cycle + 100 }))).toBe(100_000);
  const stuck = { kind: 'register', hart: 0, register: 12, bit: 0, value: 0 } as const;
  expect(ending(() => machine.holdBit(stuck))).toBe(90_000);
  expect(ending(() => machine.holdBit({ ...stuck, untilCycle: machine.cycle + 40 }))).toBe(99_990);
  expect(ending(() => machine.harts[0].skip(1))).toBe(99_999);
});

test('snapshots restore in any order, on any machine, and equality is exact', () => {
  const [machine, other] = [0, 1].map(() => createMachine(shipped('smp.elf'), { harts: 4 }));
  const points = [100, 9000, 30_000, 1e6].map((untilCycle) => {
    machine.run({ untilCycle, hart: 2 });
    return { snapshot: machine.snapshot(), hash: machine.stateHash() };
  });
  for (const { snapshot, hash } of [points[3], points[0], points[2], points[1]]) {
    other.restore(structuredClone(snapshot));
    expect([other.stateHash(), other.stateEquals(snapshot)]).toEqual([hash, true]);
    other.flipBit(0x8700_0000, 3);
    expect([other.stateEquals(snapshot), other.stateHash() === hash]).toEqual([false, false]);
    other.flipBit(0x8700_0000, 3);
    other.run();
    expect([other.stateHash(), other.consoleText(), other.outputEquals(points[3].snapshot)]).toEqual([
      points[3].hash,
      SMP_OUTPUT,
      true,
    ]);
  }
});

test('of several deadlines the first stops the run, and a stopped hart slows no other', (context) => {
  const machine = createMachine(assemble(context, '1: addi a2, a2, 1; j 1b'), { harts: 3 });
  expect(
    machine.run({
      deadlines: [
        { hart: 0, cycle: 9000 },
        { hart: 2, cycle: 5000 },
      ],
    }),
  ).toMatchObject({ hart: 2, cycle: 5000 });
  machine.harts[2].stop();
  machine.run({ untilCycle: 50_000, hart: 1 });
  expect([machine.harts[1].instructions, machine.harts[2].instructions]).toEqual([50_000, 5000]);
});

test.for([
  ['waiting', 'wfi', 5],
  ['jumping to itself', 'j .', 1e13],
  ['repeating a trap', 'csrw mtvec, zero; .word 0', 5],
] as const)('a machine that is %s is endless, and reaches any limit at once', ([, source, instructions], context) => {
  const machine = createMachine(assemble(context, source), { harts: 2 });
  expect(machine.run().reason).toBe('endless');
  expect(machine.run({ untilCycle: 1e13, hart: 1 })).toMatchObject({ reason: 'cycle', cycle: 1e13, endless: true });
  expect(machine.harts[1].instructions).toBe(instructions);
});

test('listeners hear of traps and modes, and can stop the run', (context) => {
  const machine = createMachine(
    assemble(context, 'enter 0; call: ecall; li t0, 0x10000000; li t1, 65; sb t1, (t0); note t1; done'),
  );
  const events: (TrapEvent | ContextEvent)[] = [];
  machine.listen({
    trap: (event) => events.push(event),
    context: (event) => events.push(event),
    console: () => machine.requestStop(),
  });
  expect(machine.run().reason).toBe('requested');
  expect(notes(machine)).toEqual([8]);
  const { cycle } = events[0];
  const trap = { cycle, cause: 8, from: 0, to: 3, pc: addressOf(machine, 'call') };
  expect(events).toMatchObject([{ privilege: 0 }, trap, { privilege: 3, cycle: cycle + 1 }, { privilege: 0 }]);
});

test('an observer sees registers, fetches, walks and data, reads first', (context) => {
  const source =
    'poke 0x80100800, 0x2000000f; csrl satp, 0x80080100; enter 1; li a0, 0x80200000; seen: amoadd.w a1, a2, (a0)';
  const machine = createMachine(assemble(context, source));
  const pc = addressOf(machine, 'seen');
  machine.run({ breakpoints: [{ address: pc }] });
  const seen: string[] = [];
  machine.observe({
    registerRead: (_hart, _cycle, number) => seen.push(`read x${number}`),
    registerWrite: (_hart, _cycle, number) => seen.push(`write x${number}`),
    memoryRead: (_hart, _cycle, address, _length, source) =>
      seen.push(`read ${source} ${source === 'fetch' ? address - pc : address.toString(16)}`),
    memoryWrite: (_hart, _cycle, address, _length, source) => seen.push(`write ${source} ${address.toString(16)}`),
  });
  machine.step();
  const walk = 'read walk 80100800';
  expect(seen).toEqual([
    walk,
    'read fetch 0',
    walk,
    'read fetch 2',
    'read x10',
    'read x12',
    walk,
    'write walk 80100800',
    'read data 80200000',
    'write data 80200000',
    'write x11',
  ]);
});

test.for<[MachineConfig, string]>([
  [{ harts: 65 }, 'the number of harts must be a whole number from 1 to 64, not 65'],
  [{ ramBytes: 2 ** 31 }, 'the size of RAM'],
  [{ ramBytes: 8192 }, 'needs at least 39 KiB of RAM'],
  [{ roundCycles: 0 }, 'the length of a round'],
  [{ regions: [{ kind: 'rom', base: 0x8000_1000, size: 16 }] }, 'overlaps the main RAM'],
  [{ virtio: [{ kind: 'network' }, { kind: 'network', slot: 0 }] }, 'two devices are in virtio slot 0'],
])('the configuration %j is refused', ([config, message]) => {
  expect(() => createMachine(shipped('sort.elf'), config)).toThrow(message);
});

test('the largest machine runs', () => {
  const machine = createMachine(shipped('tiny.elf'), {
    harts: 64,
    ramBytes: 1 << 30,
    regions: [{ kind: 'ram', base: 0x4000_0000, size: 256 << 20 }],
  });
  expect(machine.run({ untilCycle: 1e5 }).reason).toBe('exit');
});
