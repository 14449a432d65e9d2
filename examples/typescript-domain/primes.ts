// Counts the primes below a limit, with a sieve in a page that it gets from the kernel.

import {
  allocatePage,
  mapPage,
  mappingAddress,
  PAGE_BYTES,
  program,
  reportDecimal,
} from '@faultline/platform/guest/lib';

function main(limit: u32): i32 {
  const page = mappingAddress(0);
  const frame = allocatePage();
  if (limit > PAGE_BYTES || frame < 0 || mapPage(page, u32(frame)) < 0) return 1;

  const isComposite = fromAddress<Pointer<boolean>>(page);
  let count = 0;
  for (let candidate: u32 = 2; candidate < limit; candidate++) {
    if (isComposite[candidate]) continue;
    count++;
    for (let multiple = candidate * candidate; multiple < limit; multiple += candidate) isComposite[multiple] = true;
  }
  reportDecimal('primes', count);
  return 0;
}

program.register(main);
