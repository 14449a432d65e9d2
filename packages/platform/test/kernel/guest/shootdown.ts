// One thread keeps another hart in the address space, and reads a page each time it has been mapped anew.

import * as lib from '@faultline/platform/guest/lib';

const ROUNDS = 20;
/** @align 16 */
const stack = array<u8>(1024);
let asked: u32 = 0;
let answered: u32 = 0;
let sum: u32 = 0;

function read(_argument: u32): void {
  lib.setAffinity(2);
  while (answered < ROUNDS) {
    while (asked === answered);
    sum += load32(lib.mappingAddress(0));
    answered++;
  }
}

function main(): i32 {
  lib.setAffinity(1);
  lib.spawn(read, 0, addressOf(stack) + stack.length, 8);
  for (let round: u32 = 1; round <= ROUNDS; round++) {
    const frame = lib.allocatePage();
    lib.mapPage(lib.mappingAddress(0), frame);
    store32(lib.mappingAddress(0), round);
    asked = round;
    while (answered !== round);
    lib.unmapPage(lib.mappingAddress(0));
    if (round % 2 === 0 && lib.freePage(frame) !== lib.Status.Ok) return 1;
  }
  lib.reportDecimal('sum', sum);
  return 0;
}

lib.program.register(main);
