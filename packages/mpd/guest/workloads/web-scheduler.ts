// Blocks and wakes threads on numbered channels. A wake-up that comes first is remembered.

import { awaitSemaphore, createSemaphore, joinWords, postSemaphore, program } from '@faultline/platform/guest/lib';
import { open, provide, serveForever } from '../component/index';

const CHANNELS = 8;
const semaphores = array<u32>(CHANNELS);

function block(channel: u32, _unused: u32, deadlineLow: u32, deadlineHigh: u32): i32 {
  return awaitSemaphore(semaphores[channel % CHANNELS], joinWords(deadlineLow, deadlineHigh));
}

function wake(channel: u32): i32 {
  return postSemaphore(semaphores[channel % CHANNELS]);
}

function main(): i32 {
  for (let channel = 0; channel < CHANNELS; channel++) semaphores[channel] = createSemaphore(0);
  provide(option<u32>('mpd.provides.block'), block);
  provide(option<u32>('mpd.provides.wake'), wake);
  open();
  return serveForever();
}

program.register(main);
