// Is split from the victim while it sleeps in a direct call with a buffer on its own stack. The times fit `script.ts`.

import {
  Csr,
  Hypercall,
  KERNEL_BASE,
  PAGE_BYTES,
  PLUGIN_HYPERCALLS,
  program,
  reportDecimal,
  sleep,
  unmapPage,
} from '@faultline/platform/guest/lib';
import { call, MAX_BUFFER_BYTES, open } from '../../guest/component/index';
import { Call, STUB_PAGE } from '../../guest/protocol';

const DIRECT_CYCLES = 100;

function isDirect(): i32 {
  const start = csrRead(Csr.Cycle);
  call(option<u32>('mpd.victim.read'));
  return i32(csrRead(Csr.Cycle) - start < DIRECT_CYCLES);
}

function double(microseconds: u32, buffer: u32, bytes: u32): i32 {
  return call(option<u32>('mpd.victim.double'), microseconds, 0, buffer, bytes);
}

function main(): i32 {
  const buffer = onStack(array<u32>(1));
  buffer[0] = 21;
  open();
  reportDecimal('merge', environmentCall(option<u32>('mpd.id') * PLUGIN_HYPERCALLS + Call.Merge, 0, 0, 1));
  reportDecimal('unmap capabilities', unmapPage(linkerSymbol('textStart') + STUB_PAGE + PAGE_BYTES));
  reportDecimal('upcalls', environmentCall(Hypercall.EventHandler, 0, addressOf(isDirect), 1));
  reportDecimal('copied', double(0, addressOf(buffer), 4));
  reportDecimal('foreign buffer', double(0, KERNEL_BASE, 4));
  reportDecimal('long buffer', double(0, addressOf(buffer), MAX_BUFFER_BYTES + 4));
  sleep(6000);
  reportDecimal('direct', isDirect());
  reportDecimal('through a split', double(6000, addressOf(buffer), 4));
  reportDecimal('direct', isDirect());
  // This trap shows that the thread has let go of the stale protection domain.
  return load32(call(option<u32>('mpd.victim.locate')));
}

program.register(main);
