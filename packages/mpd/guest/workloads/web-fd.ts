// File descriptor API: one way to read, write and close both sides of a connection.

import { program, Status } from '@faultline/platform/guest/lib';
import { call, open, provide, serveForever } from '../component/index';
import { APPLICATION_GROUP, Side, slotOf, SLOTS } from '../web/common';

const descriptors = array<u32>(SLOTS);

function isOpen(handle: u32): boolean {
  return descriptors[slotOf(handle)] === handle;
}

function accept(): i32 {
  const handle = call(option<u32>('mpd.tcp.accept'));
  if (handle <= 0) return handle;
  descriptors[slotOf(handle)] = handle;
  const status = call(option<u32>('mpd.http.open'), handle);
  return status === Status.PeerLost ? status : handle;
}

function read(handle: u32, side: u32, buffer: u32, room: u32): i32 {
  if (!isOpen(handle)) return Status.Invalid;
  if (side === Side.Network) return call(option<u32>('mpd.tcp.read'), handle, 0, buffer, room);
  return call(option<u32>('mpd.http.read'), handle, 0, buffer, room);
}

function write(handle: u32, side: u32, buffer: u32, bytes: u32): i32 {
  if (!isOpen(handle)) return Status.Invalid;
  if (side === Side.Network) return call(option<u32>('mpd.tcp.write'), handle, 0, buffer, bytes);
  return call(option<u32>('mpd.http.write'), handle, 0, buffer, bytes);
}

function close(handle: u32, isAborted: u32): i32 {
  if (isOpen(handle)) descriptors[slotOf(handle)] = 0;
  call(option<u32>('mpd.http.close'), handle);
  return call(option<u32>('mpd.tcp.close'), handle, isAborted);
}

function wait(): i32 {
  return call(option<u32>('mpd.events.wait'), APPLICATION_GROUP);
}

function main(): i32 {
  provide(option<u32>('mpd.provides.accept'), accept);
  provide(option<u32>('mpd.provides.read'), read);
  provide(option<u32>('mpd.provides.write'), write);
  provide(option<u32>('mpd.provides.close'), close);
  provide(option<u32>('mpd.provides.wait'), wait);
  open();
  return serveForever();
}

program.register(main);
