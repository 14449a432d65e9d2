// Content manager: sends each request to the source of its content.

import { program, Status } from '@faultline/platform/guest/lib';
import { call, open, provide, serveForever } from '../component/index';
import { slotOf, SLOTS, startsWith } from '../web/common';

class Request {
  handle: u32 = 0;
  /** The capability that gives the content, and its argument. */
  source: u32 = 0;
  key: u32 = 0;
}

const requests = objects(SLOTS, () => new Request());

function request(handle: u32, _a1: u32, path: u32, bytes: u32): i32 {
  const entry = requests[slotOf(handle)];
  let key: i32;
  if (startsWith(path, bytes, '/a?')) {
    key = call(option<u32>('mpd.async-a.submit'), handle, 0, path, bytes);
    entry.source = option<u32>('mpd.async-a.collect');
  } else if (startsWith(path, bytes, '/b?')) {
    key = call(option<u32>('mpd.async-b.submit'), handle, 0, path, bytes);
    entry.source = option<u32>('mpd.async-b.collect');
  } else {
    key = call(option<u32>('mpd.files.find'), 0, 0, path, bytes);
    entry.source = option<u32>('mpd.files.read');
  }
  entry.key = key;
  entry.handle = key < 0 ? 0 : handle;
  return key < 0 ? key : Status.Ok;
}

/** 0 while the content is not ready. */
function retrieve(handle: u32, _a1: u32, buffer: u32, room: u32): i32 {
  const entry = requests[slotOf(handle)];
  return entry.handle === handle ? call(entry.source, entry.key, 0, buffer, room) : Status.Invalid;
}

function main(): i32 {
  provide(option<u32>('mpd.provides.request'), request);
  provide(option<u32>('mpd.provides.retrieve'), retrieve);
  open();
  return serveForever();
}

program.register(main);
