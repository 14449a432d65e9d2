// The liveness probe: a new domain that needs memory, a timer, a second thread and the console to work.

import {
  allocatePage,
  freePage,
  join,
  mapPage,
  mappingAddress,
  must,
  PAGE_BYTES,
  program,
  report,
  sleep,
  spawn,
  unmapPage,
} from '../lib/index';
import { FIRST_DIGEST, mixWords, Random } from './parts/data';

const FILLED_BYTES = 256;
const NAP_MICROSECONDS = 10;
/** Every domain may ask for the lowest. */
const HELPER_PRIORITY = 0;

function fill(page: u32): void {
  const random = onStack(new Random(1));
  sleep(NAP_MICROSECONDS);
  for (let offset: u32 = 0; offset < FILLED_BYTES; offset += 4) store32(page + offset, random.next());
}

function main(): i32 {
  const page = mappingAddress(0);
  const frame = must(allocatePage());
  must(mapPage(page, frame));
  must(join(must(spawn(fill, page, page + PAGE_BYTES, HELPER_PRIORITY))));
  const digest = mixWords(FIRST_DIGEST, page, FILLED_BYTES);
  must(unmapPage(page));
  must(freePage(frame));
  report('alive', digest);
  return 0;
}

program.register(main);
