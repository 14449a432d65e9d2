// Calls the victim with a buffer until it has changed often enough between direct calls and kernel invocations.

import { print, program } from '@faultline/platform/guest/lib';
import { call, open } from '../../guest/component/index';
import { STUB_PAGE } from '../../guest/protocol';

const CHANGES = 20;
const PAGE_BYTES = 4096;

function main(): i32 {
  const buffer = onStack(array<u32>(1));
  const capability = linkerSymbol('textStart') + STUB_PAGE + PAGE_BYTES;
  open();
  for (let changes = 0, target = load32(capability); changes < CHANGES; buffer[0]++) {
    if (u32(call(option<u32>('mpd.victim.double'), 0, 0, addressOf(buffer), 4)) !== buffer[0] * 2) print('wrong');
    if (load32(capability) !== target) changes++;
    target = load32(capability);
  }
  print('right in both modes');
  return 0;
}

program.register(main);
