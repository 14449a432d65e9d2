import { program, sleep } from '@faultline/platform/guest/lib';
import { open, provide, serveForever } from '../../guest/component/index';

let word: u32 = 42;

/** Doubles the first word of the buffer, after a while. */
function double(microseconds: u32, _a1: u32, buffer: u32, _bytes: u32): i32 {
  if (microseconds !== 0) sleep(microseconds);
  return load32(buffer) * 2;
}

function main(): i32 {
  provide(option<u32>('mpd.provides.locate'), (): i32 => locationOf(word));
  provide(option<u32>('mpd.provides.read'), (): i32 => word);
  provide(option<u32>('mpd.provides.double'), double);
  open();
  return serveForever();
}

program.register(main);
