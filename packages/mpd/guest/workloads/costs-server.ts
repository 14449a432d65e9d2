// The server of the microbenchmarks: a function that does nothing.

import { program } from '@faultline/platform/guest/lib';
import { open, provide, serveForever } from '../component/index';

function nothing(): i32 {
  return 0;
}

function main(): i32 {
  provide(option<u32>('mpd.provides.nothing'), nothing);
  open();
  return serveForever();
}

program.register(main);
