import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { firmwarePath } from '../../../../testing/firmware.js';
import { scratchFolder } from '../../../../testing/scratch.js';
import { finish } from '../../test/scenarios/run.js';
import { buildImage, buildSystem, openSystem, packImage, unpackImage } from './index.js';

const file = firmwarePath('sort.elf');
const DIGEST = 'digest b2c48faf\n';
const withKeys = (keys) => buildSystem({ firmware: { file, ...keys } });

function runOf(system, options) {
  const machine = system.createMachine();
  const stop = system.run(machine, options);
  return { machine, stop, text: system.consoleText(machine.consoleOutput()) };
}

function intelHex(bytes) {
  const record = (fields) =>
    `:${Buffer.from([...fields, -fields.reduce((sum, byte) => sum + byte)]).toString('hex')}\r\n`;
  let text = record([2, 0, 0, 4, 0x80, 0]);
  for (let at = 0; at < bytes.length; at += 16) {
    const data = bytes.subarray(at, at + 16);
    text += record([data.length, at >> 8, at & 0xff, 0, ...data]);
  }
  return text + record([0, 0, 0, 1]);
}

test('ELF, Intel HEX and raw files of one program print the same', async () => {
  const elf = await buildSystem(file);
  const end = Math.max(...elf.firmware.segments.map(({ physicalAddress, data }) => physicalAddress + data.length));
  const raw = elf.createMachine().readMemory(0x8000_0000, end - 0x8000_0000);
  const cwd = scratchFolder({ 'a.bin': raw, 'a.img': raw, 'a.hex': intelHex(raw) });
  const others = [
    buildSystem('a.bin', { cwd }),
    buildSystem('a.img', { cwd, loadAddress: '0X8000_0000' }),
    buildSystem('a.hex', { cwd }),
  ];
  for (const system of [elf, ...(await Promise.all(others))]) expect(runOf(system).text).toBe(DIGEST);
});

test('a run ends at a symbol, a text or a cycle', async () => {
  expect(runOf(await withKeys({ end: { symbol: 'insert' } }))).toMatchObject({
    stop: { reason: 'end', hits: [] },
    text: '',
  });
  expect(runOf(await withKeys({ end: { text: 't b2' } }))).toMatchObject({
    stop: { reason: 'end' },
    text: 'digest b2',
  });
  const timed = await withKeys({ end: { cycles: '1_000' } });
  expect(runOf(timed, { untilCycle: 5000 }).stop).toMatchObject({ reason: 'end', cycle: 1000 });
  expect(runOf(timed, { untilCycle: 500 }).stop).toMatchObject({ reason: 'cycle', cycle: 500 });
});

test('a text is found when a stop falls in the middle of it', async () => {
  const system = await withKeys({ end: { text: 'digest' } });
  const { cycles } = runOf(system).machine.consoleOutput();
  const { machine, text } = runOf(system, { untilCycle: cycles[3] });
  expect([text, system.run(machine).reason, machine.consoleText()]).toEqual(['dig', 'end', 'digest']);
});

test("the firmware's detector ends the run, and the caller's breakpoints keep their numbers", async () => {
  const system = await withKeys({ detected: 'insert' });
  const { machine, stop } = runOf(system, { breakpoints: [{ address: system.symbols.resolve('main').address }] });
  expect(stop).toMatchObject({ reason: 'breakpoint', index: 0, hits: [1] });
  expect(system.run(machine).reason).toBe('detected');
});

test('a memory range can be the result', async () => {
  const system = await withKeys({ result: { console: false, memory: [{ address: 'table' }] } });
  const golden = finish(system);
  const { machine } = runOf(system);
  expect(system.judge(system.observe(machine), golden)).toMatchObject({ wrong: false, missing: false });
  machine.flipBit(system.symbols.resolve('table+8').physicalAddress, 3);
  expect(system.judge(system.observe(machine), golden).verdicts).toEqual([
    { output: 'memory:table', domains: [], verdict: 'wrong', reason: 'it differs at byte 8' },
  ]);
});

test('a console that stops short is incomplete, and a rejoined run gets the rest from the golden one', async () => {
  const system = await buildSystem(file);
  const golden = finish(system);
  const { machine } = runOf(system, { untilCycle: golden.console.cycles[5] });
  expect(system.judge(system.observe(machine), golden)).toMatchObject({
    wrong: false,
    missing: true,
    exitMatches: false,
  });
  expect(system.observe(machine, { golden, snapshot: machine.snapshot() })).toEqual(golden);
});

test.each([
  [{ end: { symbol: 'insrt' } }, 'firmware.end.symbol: unknown symbol "insrt"; did you mean "insert"?'],
  [{ result: { memory: [{ address: 0x8000_0000 }] } }, 'the file gives no size for 0x80000000, so the scenario must'],
  [{ result: { memory: [{ address: 16, size: 4 }] } }, '4 bytes at 0x00000010 are not all memory'],
  [{ file: 'absent.elf' }, 'firmware.file: cannot read the firmware'],
])('%j is refused', async (keys, message) => {
  await expect(withKeys(keys)).rejects.toThrow(message);
});

test('an image holds its files, survives packing, and refuses damage', async () => {
  const cwd = scratchFolder({ 'fw/a.elf': readFileSync(file), 'disk.img': 'on disk', 'keys.txt': 'typed' });
  const image = await buildImage(
    {
      firmware: { file: 'fw\\a.elf' },
      machine: { input: { file: 'keys.txt' }, memory: [{ type: 'RAM', address: '0x2000_0000', size: '64K' }] },
      devices: [{ name: 'disk', type: 'block', file: 'disk.img', size: '1K' }],
    },
    { cwd },
  );
  const packed = packImage(image);
  const machine = (await openSystem(unpackImage(packed))).createMachine();
  expect(Buffer.from(machine.readDisk('disk', 0, 7)).toString()).toBe('on disk');
  expect(Buffer.from(machine.config.uartInput).toString()).toBe('typed');
  expect(machine.writeMemory(0x2000_fffc, Uint8Array.of(1))).toBe(true);
  packed[packed.length - 1] ^= 1;
  expect(() => unpackImage(packed)).toThrow('the image is damaged');
  expect(() => unpackImage(packed.subarray(0, 20))).toThrow('the image is damaged');
});
