// Shares a page with the domain a0, answers its events by upcall, and serves invocations until told to crash.

import * as lib from '@faultline/platform/guest/lib';

const PORT = 3;
/** @align 16 */
const stacks = array<u8>(2048);

function double(_ports: u32): void {
  store32(lib.mappingAddress(0), load32(lib.mappingAddress(0)) * 2);
  lib.notify(PORT);
}

function answer(a0: u32, a1: u32, a2: u32, a3: u32, caller: u32): u32 {
  if (a0 === 0) store32(lib.KERNEL_BASE, 0);
  if (a0 === 1) return caller;
  if (a0 === 2) return lib.highWord(lib.invoke(lib.thisDomain(), 3, 4, 5, 6)) + 1;
  return a0 * 1000 + a1 * 100 + a2 * 10 + a3;
}

function main(client: u32): i32 {
  const frame = lib.allocatePage();
  lib.mapPage(lib.mappingAddress(0), frame);
  store32(lib.mappingAddress(0), 21);
  lib.awaitPublished(client, 0);
  lib.sharePage(frame, client, false);
  lib.openChannel(PORT, client, 7);
  lib.onEvents(1 << PORT, double);
  lib.serve(answer, addressOf(stacks), 1024, 2);
  lib.publish(1, lib.createSemaphore(0, true));
  lib.publish(2, lib.createSemaphore(1, false));
  lib.publish(0, frame);
  for (;;) lib.sleep(100_000);
}

lib.program.register(main);
