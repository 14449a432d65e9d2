// Port manager: which of the transport's ports are in use.

import { program, Status } from '@faultline/platform/guest/lib';
import { open, provide, serveForever } from '../component/index';
import { PORTS } from '../web/wire';

const used = array<u32>(PORTS / 32);

function reserve(port: u32): i32 {
  if (port >= PORTS) return Status.Invalid;
  const bit = u32(1) << (port % 32);
  return (atomicOr(locationOf(used[port / 32]), bit) & bit) === 0 ? Status.Ok : Status.Busy;
}

function release(port: u32): i32 {
  if (port >= PORTS) return Status.Invalid;
  atomicAnd(locationOf(used[port / 32]), ~(u32(1) << (port % 32)));
  return Status.Ok;
}

function main(): i32 {
  provide(option<u32>('mpd.provides.reserve'), reserve);
  provide(option<u32>('mpd.provides.release'), release);
  open();
  return serveForever();
}

program.register(main);
