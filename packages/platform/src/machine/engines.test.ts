import { join } from 'node:path';
import { expect, test } from 'vitest';
import { QEMU, runOnQemu } from '../../../../testing/qemu.js';
import { scratchFolder } from '../../../../testing/scratch.js';
import { requireTool } from '../../../../testing/tools.js';
import { Random } from './fixtures/random.js';
import { randomProgram } from './fixtures/random-program.js';
import { createMachine, loadFirmware, type MachineConfig } from './index.js';

/** Set FAULTLINE_SEEDS for a longer search. */
const SEEDS = Array.from({ length: Number(process.env.FAULTLINE_SEEDS ?? 12) }, (_, seed) => seed);
const RAM_BYTES = 8 << 20;
const LIMIT_CYCLES = 300_000;

function pair(seed: number) {
  const random = new Random(~seed);
  const transactions = seed % 2 === 1 && random.pick([true, true, { readLines: 12, writeLines: 4 }]);
  const firmware = loadFirmware(randomProgram(seed, { portable: false, transactions: !!transactions }), {
    format: 'binary',
  });
  const harts = [1, 1, 2, 3][seed % 4];
  const clockHz = random.pick([100e6, 100e6, 48e6]);
  const config: MachineConfig = {
    harts,
    seed,
    transactions,
    clockHz,
    ramBytes: RAM_BYTES,
    roundCycles: random.pick([1, 40, 300, 2000]),
  };
  const reference = createMachine(firmware, { ...config, engine: 'interpreter' });
  const translated = createMachine(firmware, { ...config, translateAfter: random.pick([10, 30, 200, 1000]) });
  return { random, harts, reference, translated };
}

test.for(SEEDS)('random program %i: the engines agree wherever they are stopped, flipped and restored', (seed) => {
  const { random, harts, reference, translated } = pair(seed);
  const start = reference.snapshot();
  const checkpoints = [start];
  for (let stop = 0; stop < 30; stop++) {
    const hart = random.below(harts);
    const options = { hart, untilCycle: reference.harts[hart].cycle + random.below(random.pick([10, 3000, 9000])) };
    const expected = reference.run(options);
    expect(translated.run(options)).toMatchObject({
      reason: expected.reason,
      cycle: expected.cycle,
      hart: expected.hart,
    });
    const snapshot = reference.snapshot();
    expect(translated.stateEquals(snapshot), `stop ${stop} at cycle ${expected.cycle}`).toBe(true);
    expect(translated.outputEquals(snapshot)).toBe(true);
    checkpoints.push(snapshot);
    const [checkpoint, address, bit] = [
      random.pick(checkpoints),
      reference.harts[hart].pc | 0x8000_0000,
      random.below(256),
    ];
    const action = expected.reason === 'cycle' ? random.below(10) : 0;
    for (const machine of [reference, translated]) {
      if (action < 2) machine.restore(checkpoint);
      if (action === 2 && stop > 20) machine.flipBit((address & ~0x4000_0000) >>> 0, bit);
    }
  }
  expect(translated.stateHash()).toBe(reference.stateHash());
  expect(translated.traceRecords()).toEqual(reference.traceRecords());
});

test.for(SEEDS.slice(0, SEEDS.length / 2))('random program %i: stops and observers change nothing', (seed) => {
  const { random, harts, reference, translated } = pair(seed);
  translated.run({ untilCycle: LIMIT_CYCLES });
  for (let stop = 0; stop < 20; stop++) {
    reference.observe(stop % 4 === 1 ? {} : undefined);
    const hart = random.below(harts);
    const breakpoints = [{ address: reference.harts[hart].pc, hit: 2 }];
    reference.run({ hart, untilCycle: reference.harts[hart].cycle + random.below(3000), breakpoints });
  }
  reference.run({ untilCycle: LIMIT_CYCLES });
  expect(reference.exitCode).toBe(0);
  expect(translated.stateHash()).toBe(reference.stateHash());
});

test.for(SEEDS)('random program %i ends as it does on QEMU', async (seed, context) => {
  requireTool(context, QEMU);
  const image = randomProgram(seed, { portable: true, transactions: false }, 12);
  const folder = scratchFolder({ 'random.bin': image });
  const expected = await runOnQemu(join(folder, 'random.bin'), { limitMs: 20_000 });
  const machine = createMachine(loadFirmware(image, { format: 'binary' }), { translateAfter: 100 });
  machine.run({ untilCycle: LIMIT_CYCLES });
  expect([machine.exitCode, expected.exitCode]).toEqual([0, 0]);
  const words = (bytes: Uint8Array) => Buffer.from(bytes).toString('hex').match(/.{8}/g);
  expect(words(machine.consoleOutput().bytes)).toEqual(words(Buffer.from(expected.console, 'latin1')));
});
