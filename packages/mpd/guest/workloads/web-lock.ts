// The slow path of the components' locks. Locks share channels, so a waiter looks again after a while.

import { program } from '@faultline/platform/guest/lib';
import { call, open, provide, serveForever } from '../component/index';
import { EVENT_GROUPS } from '../web/common';

const LOCK_CHANNELS = 5;
const RETRY_MICROSECONDS = 200;

function channelOf(lock: u32): u32 {
  return EVENT_GROUPS + (lock % LOCK_CHANNELS);
}

function contend(lock: u32): i32 {
  return call(option<u32>('mpd.timer.block'), channelOf(lock), RETRY_MICROSECONDS);
}

function release(lock: u32): i32 {
  return call(option<u32>('mpd.scheduler.wake'), channelOf(lock));
}

function main(): i32 {
  provide(option<u32>('mpd.provides.contend'), contend);
  provide(option<u32>('mpd.provides.release'), release);
  open();
  return serveForever();
}

program.register(main);
