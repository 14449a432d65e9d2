import { expect, test } from 'vitest';
import { FDU_FIRST_IRQ, FduRegister } from '../guest/protocol.js';
import { FduDevice } from './fdu-device.js';

function watch(groups) {
  const stopped = [];
  const raised = new Set();
  const context = {
    harts: groups.flat().length,
    hart: 0,
    cycle: 0,
    privilege: 3,
    schedule: () => undefined,
    stopHart: (hart) => stopped.push(hart),
    setIrq: (source, high) => raised[high ? 'add' : 'delete'](source - FDU_FIRST_IRQ),
  };
  const device = new FduDevice(context, { periodCycles: 100, timeoutCycles: 250, socketHarts: 2, groups });
  const pass = (periods, beating) => {
    for (let count = 0; count < periods; count++) {
      for (const hart of beating) device.write(FduRegister.Beat, hart, 4);
      context.cycle += 100;
      device.event();
    }
  };
  pass(1, groups.flat());
  return { context, device, stopped, raised, pass };
}

test('a report stays within the instance, and comes again until it is acknowledged', () => {
  const { context, device, stopped, raised, pass } = watch([
    [0, 1],
    [2, 3],
  ]);
  pass(2, [0, 1, 2]);
  expect([stopped, [...raised]]).toEqual([[3], [2]]);
  expect(device.read(FduRegister.Reports, 4)).toBe(0);
  context.hart = 2;
  expect(device.read(FduRegister.Reports, 4)).toBe(1 << 3);

  device.write(FduRegister.Seen, 2, 4);
  pass(1, [0, 1, 2]);
  expect([...raised]).toEqual([2]);
  device.write(FduRegister.Seen, 2, 4);
  device.write(FduRegister.Acknowledge, 3, 4);
  pass(5, [0, 1, 2]);
  expect([stopped, [...raised]]).toEqual([[3], []]);
});

test('a parked hart is excused, and the last hart is never halted', () => {
  const { device, stopped, pass } = watch([[0, 1]]);
  device.write(FduRegister.Leave, 1, 4);
  pass(5, [0]);
  pass(5, []);
  expect(stopped).toEqual([]);
});

test('only machine mode reaches the registers, with whole words and real harts', () => {
  const { context, device, stopped } = watch([[0, 1]]);
  expect(device.write(FduRegister.Declare, 2, 4)).toBe(false);
  expect(device.write(FduRegister.Declare, 1, 1)).toBe(false);
  context.privilege = 1;
  expect(device.write(FduRegister.Declare, 1, 4)).toBe(false);
  expect(device.read(FduRegister.Reports, 4)).toBeUndefined();
  expect(stopped).toEqual([]);
});
