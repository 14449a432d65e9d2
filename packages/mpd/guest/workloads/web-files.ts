// Static content.

import { program, Status } from '@faultline/platform/guest/lib';
import { open, provide, serveForever } from '../component/index';
import { startsWith } from '../web/common';
import { INDEX_PAGE, ROBOTS, STYLE_SHEET } from '../web/site';

const PATHS = table<string>(['/index.html', '/style.css', '/robots.txt']);
const CONTENTS = table<string>([INDEX_PAGE, STYLE_SHEET, ROBOTS]);

function find(_a0: u32, _a1: u32, path: u32, bytes: u32): i32 {
  for (let file: u32 = 0; file < PATHS.length; file++) {
    if (startsWith(path, bytes, PATHS[file]) && load8(addressOf(PATHS[file]) + bytes) === 0) return file;
  }
  return Status.NotFound;
}

function read(file: u32, _a1: u32, buffer: u32, room: u32): i32 {
  if (file >= CONTENTS.length) return Status.Invalid;
  const content = addressOf(CONTENTS[file]);
  let bytes: u32 = 0;
  for (; bytes < room && load8(content + bytes) !== 0; bytes++) store8(buffer + bytes, load8(content + bytes));
  return bytes;
}

function main(): i32 {
  provide(option<u32>('mpd.provides.find'), find);
  provide(option<u32>('mpd.provides.read'), read);
  open();
  return serveForever();
}

program.register(main);
