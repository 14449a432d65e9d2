// Event manager: edge-triggered events in groups, with one waiting thread for each group.

import { program, Status } from '@faultline/platform/guest/lib';
import { call, open, provide, serveForever } from '../component/index';
import { EVENT_GROUPS } from '../web/common';

/** After this long a waiter is told to look at everything, which finds what a restart has lost the events of. */
const POLL_MICROSECONDS = 15_000;
const ALL_EVENTS = 0x7fff_ffff;

const pending = array<u32>(EVENT_GROUPS);
const isWaiting = array<u32>(EVENT_GROUPS);

function trigger(group: u32, event: u32): i32 {
  if (group >= EVENT_GROUPS) return Status.Invalid;
  atomicOr(locationOf(pending[group]), u32(1) << event);
  return atomicSwap(locationOf(isWaiting[group]), 0) === 0 ? Status.Ok : call(option<u32>('mpd.scheduler.wake'), group);
}

function wait(group: u32): i32 {
  if (group >= EVENT_GROUPS) return Status.Invalid;
  while (pending[group] === 0) {
    atomicSwap(locationOf(isWaiting[group]), 1);
    if (pending[group] !== 0) break;
    const status = call(option<u32>('mpd.timer.block'), group, POLL_MICROSECONDS);
    if (status !== Status.Ok) return status === Status.PeerLost ? status : ALL_EVENTS;
  }
  return atomicSwap(locationOf(pending[group]), 0) & ALL_EVENTS;
}

function main(): i32 {
  provide(option<u32>('mpd.provides.trigger'), trigger);
  provide(option<u32>('mpd.provides.wait'), wait);
  open();
  return serveForever();
}

program.register(main);
