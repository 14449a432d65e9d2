import { Board } from '../abi/index';
import { highWord, sameText } from '../common/index';
import { findProperty, loadBigEndian } from './device-tree';

const DEFAULT_TIMEBASE_HERTZ = 10_000_000;
/** An emulator that follows the wall clock stalls a hart for as long as its host pleases. */
const WALL_CLOCK_TIMEOUT_SCALE = 2000;

const CLINT_TIME_COMPARE = Board.Clint + 0x4000;
const FINISHER_PASS = 0x5555;
const FINISHER_FAIL = 0x3333;

/** What the device tree says. */
export class BoardInfo {
  private tree: u32 = 0;
  private hertz: u32 = DEFAULT_TIMEBASE_HERTZ;
  private virtual = false;

  describe(deviceTree: u32): void {
    this.tree = deviceTree;
    const timebase = findProperty(deviceTree, 'timebase-frequency');
    if (timebase !== 0) this.hertz = loadBigEndian(timebase);
    const model = findProperty(deviceTree, 'model');
    this.virtual = model !== 0 && sameText(model, addressOf('faultline,virt'));
  }

  /** The address of a property's value, or 0. */
  property(name: string): u32 {
    return findProperty(this.tree, name);
  }

  get timebaseHertz(): u32 {
    return this.hertz;
  }

  /** Faultline's machine: time is counted in instructions, and the console keeps each hart's bytes apart. */
  get isFaultline(): boolean {
    return this.virtual;
  }

  get timeoutScale(): u32 {
    return this.virtual ? 1 : WALL_CLOCK_TIMEOUT_SCALE;
  }

  ticks(microseconds: u32): u64 {
    return u64(microseconds) * u64(this.hertz / 1_000_000);
  }

  timeoutTicks(microseconds: u32): u64 {
    return this.ticks(microseconds) * u64(this.timeoutScale);
  }
}

export const board = new BoardInfo();

export function setSoftwareInterrupt(hartId: u32, pending: boolean): void {
  fence();
  store32(Board.Clint + hartId * 4, u32(pending));
  fence();
}

export function setMachineTimer(hartId: u32, time: u64): void {
  store32(CLINT_TIME_COMPARE + hartId * 8 + 4, highWord(time));
  store32(CLINT_TIME_COMPARE + hartId * 8, u32(time));
}

export function powerOff(exitCode: u32): never {
  store32(Board.Finisher, exitCode === 0 ? FINISHER_PASS : (exitCode << 16) | FINISHER_FAIL);
  for (;;) waitForInterrupt();
}
