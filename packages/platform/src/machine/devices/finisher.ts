import type { Device } from '../api/device.js';
import { BOARD } from '../board.js';
import type { Core } from '../core/core.js';
import { Ending } from '../core/layout.js';

export const FINISHER_PASS = 0x5555;
export const FINISHER_RESET = 0x7777;
const FINISHER_FAIL = 0x3333;

/** SiFive's test device. A reset ends the run, since nothing that the firmware had computed survives one. */
export function createFinisher(core: Core): Device<null> {
  return {
    name: 'finisher',
    base: BOARD.finisher,
    size: 0x1000,
    state: null,
    read: (_offset, size) => (size === 1 ? undefined : 0),
    write(offset, value, size) {
      if (size === 1) return false;
      const command = offset === 0 ? value & 0xffff : 0;
      if (command === FINISHER_PASS) core.end(Ending.Exit, 0);
      if (command === FINISHER_FAIL) core.end(Ending.Exit, value >>> 16);
      if (command === FINISHER_RESET) core.end(Ending.Reset);
      return true;
    },
  };
}
