// Creates every domain before itself, waits for the one that a0 names, destroys the others, and counts the frames.

import * as lib from '@faultline/platform/guest/lib';

const SETTLE_MICROSECONDS = 3000;

function freeFrames(): i32 {
  lib.sleep(SETTLE_MICROSECONDS);
  return lib.memoryUsage(lib.MemoryFigure.FreeKernelFrames);
}

function main(last: u32): i32 {
  const before = freeFrames();
  for (let id: u32 = 0; id < lib.thisDomain(); id++) lib.createDomain(id);
  lib.awaitDomain(last);
  for (let id: u32 = 0; id < lib.thisDomain(); id++) lib.destroyDomain(id);
  for (let id: u32 = 0; id < lib.thisDomain(); id++) lib.awaitDomain(id);
  lib.reportDecimal('frames leaked', before - freeFrames());
  return 0;
}

lib.program.register(main);
