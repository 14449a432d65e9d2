import { program, sleep } from '@faultline/platform/guest/lib';
import { call, open, provide, serveForever } from '../../guest/component/index';

function pass(microseconds: u32): i32 {
  sleep(microseconds);
  return call(option<u32>('mpd.victim.read'));
}

function main(): i32 {
  provide(option<u32>('mpd.provides.pass'), pass);
  open();
  return serveForever();
}

program.register(main);
