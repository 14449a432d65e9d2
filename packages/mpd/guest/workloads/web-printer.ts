// Terminal printer.

import { Line, MAX_OUTPUT_BYTES, printLine, program, Status } from '@faultline/platform/guest/lib';
import { open, provide, serveForever } from '../component/index';

function print(_a0: u32, _a1: u32, text: u32, bytes: u32): i32 {
  if (bytes > MAX_OUTPUT_BYTES) return Status.Invalid;
  const line = onStack(new Line());
  for (let at: u32 = 0; at < bytes; at++) line.byte(load8(text + at));
  return printLine(line);
}

function main(): i32 {
  provide(option<u32>('mpd.provides.print'), print);
  open();
  return serveForever();
}

program.register(main);
