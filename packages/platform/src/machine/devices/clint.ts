import type { Device } from '../api/device.js';
import { BOARD } from '../board.js';
import type { Core } from '../core/core.js';
import type { Hart } from '../core/hart.js';
import { Word } from '../core/layout.js';
import { Irq } from '../isa/privileged.js';

const MTIMECMP = 0x4000;
const MTIME = 0xbff8;

/** Software interrupts and the machine timer. Their state is the harts'. */
export function createClint(core: Core): Device<null> {
  const hartAt = (offset: number): Hart | undefined =>
    core.harts[offset < MTIMECMP ? offset >> 2 : (offset - MTIMECMP) >> 3];
  const compareWord = (offset: number): Word => (offset & 4 ? Word.MtimecmpHigh : Word.Mtimecmp);
  return {
    name: 'clint',
    base: BOARD.clint,
    size: 0x1_0000,
    state: null,
    read(offset, size) {
      if (size !== 4 || offset & 3) return undefined;
      if ((offset & ~4) === MTIME) return core.timers.readTime(core.current, offset !== MTIME);
      const hart = hartAt(offset);
      if (!hart) return 0;
      return offset < MTIMECMP
        ? Number(!!(hart.words[Word.Mip] & Irq.MachineSoftware))
        : hart.words[compareWord(offset)];
    },
    write(offset, value, size) {
      if (size !== 4 || offset & 3) return false;
      const hart = hartAt(offset);
      core.attention = true;
      if ((offset & ~4) === MTIME) core.timers.writeTime(core.current, offset !== MTIME, value | 0);
      else if (hart && offset < MTIMECMP) hart.setPending(Irq.MachineSoftware, !!(value & 1));
      else if (hart) {
        hart.words[compareWord(offset)] = value;
        core.timers.update(hart);
      }
      return true;
    },
  };
}
