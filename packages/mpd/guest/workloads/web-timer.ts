// Timed block: blocks a thread on a channel for at most some microseconds.

import { after, highWord, program } from '@faultline/platform/guest/lib';
import { call, open, provide, serveForever } from '../component/index';

function block(channel: u32, microseconds: u32): i32 {
  const deadline = after(microseconds);
  return call(option<u32>('mpd.scheduler.block'), channel, 0, u32(deadline), highWord(deadline));
}

function main(): i32 {
  provide(option<u32>('mpd.provides.block'), block);
  open();
  return serveForever();
}

program.register(main);
