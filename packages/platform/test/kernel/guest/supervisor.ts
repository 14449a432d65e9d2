// Runs the domains a0 and a1 together, a2 times. Reports what has become of the kernel's memory, and of its own pages,
// which lie among theirs.

import * as lib from '@faultline/platform/guest/lib';

const CANARIES = 4;
const CANARY = 0x600d_f00d;
const FIGURES = 3;
const before = array<i32>(FIGURES);

function main(first: u32, second: u32, rounds: u32): i32 {
  for (let index: u32 = 0; index < CANARIES; index++) {
    lib.mapPage(lib.mappingAddress(index), lib.allocatePage());
    for (let word: u32 = 0; word < 4; word++) store32(lib.mappingAddress(index) + word * 4, CANARY);
  }
  for (let figure = 0; figure < FIGURES; figure++) before[figure] = lib.memoryUsage(figure);

  let created = 0;
  for (let round: u32 = 0; round < rounds; round++) {
    created += i32(lib.createDomain(first) >= 0) + i32(lib.createDomain(second) >= 0);
    const deadline = lib.after(4000);
    if (lib.awaitDomain(first, deadline) === lib.Status.TimedOut) lib.destroyDomain(first);
    if (lib.awaitDomain(second, deadline) === lib.Status.TimedOut) lib.destroyDomain(second);
    lib.awaitDomain(first);
    lib.awaitDomain(second);
  }
  lib.sleep(1000);

  lib.reportDecimal('created', created);
  for (let figure = 0; figure < FIGURES; figure++)
    lib.reportDecimal('leaked', lib.memoryUsage(figure) - before[figure]);
  let intact = 0;
  for (let index: u32 = 0; index < CANARIES * 4; index++) {
    intact += i32(load32(lib.mappingAddress(index / 4) + (index % 4) * 4) === CANARY);
  }
  lib.reportDecimal('intact', intact);
  return 0;
}

lib.program.register(main);
