// The privileged VM, which creates another VM some time after the workload has begun. It keeps nothing of its own: what
// it has done so far it reads from the kernel's domain table, so it can be restarted at any point.

import {
  AT_ONCE,
  awaitDomain,
  createDomain,
  GAVE_UP,
  program,
  sleepUntil,
  Status,
  ticks,
} from '@faultline/platform/guest/lib';

/** The delay is counted from the machine's reset. */
function main(domain: u32, delayMicroseconds: u32): i32 {
  // A deadline of 0 would be none.
  if (delayMicroseconds > 0) sleepUntil(ticks(delayMicroseconds));
  if (awaitDomain(domain, AT_ONCE) !== Status.NotFound) return 0;
  const result = createDomain(domain);
  return result >= 0 || result === Status.Busy ? 0 : GAVE_UP;
}

program.register(main);
