// Once the policy has run, writes to a word of the server's. It then asks the server for that word.
// Each of its lives takes the one page that it may have.

import {
  allocatePage,
  mapPage,
  mappingAddress,
  program,
  reportDecimal,
  sleep,
  Status,
} from '@faultline/platform/guest/lib';
import { call, open } from '../../guest/component/index';

function main(): i32 {
  if (mapPage(mappingAddress(0), u32(allocatePage())) !== Status.Ok) return 1;
  open();
  sleep(2 * option<u32>('mpd.periodMicroseconds'));
  store32(call(option<u32>('mpd.victim.locate')), 666);
  reportDecimal('word', call(option<u32>('mpd.victim.read')));
  return 0;
}

program.register(main);
