// Computes for a0 microseconds, and reports the harts that it has run on and whether it was ever preempted.

import * as lib from '@faultline/platform/guest/lib';

function main(microseconds: u32, moveTo: u32): i32 {
  if (moveTo !== 0) lib.reportDecimal('moved', lib.setAffinity(moveTo));
  let hartsSeen: u32 = 0;
  let longestGap: u64 = 0n;
  let last = lib.now();
  for (const end = lib.after(microseconds); last < end;) {
    hartsSeen |= u32(1) << lib.currentHart();
    const time = lib.now();
    if (time - last > longestGap) longestGap = time - last;
    last = time;
  }
  lib.reportDecimal('harts', hartsSeen);
  lib.reportDecimal('preempted', i32(longestGap > lib.ticks(100)));
  return 0;
}

lib.program.register(main);
