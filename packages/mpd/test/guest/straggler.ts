// Calls the relay directly, and is still in it when `regroup.ts` moves the relay to the victim.

import { program, reportDecimal, sleep } from '@faultline/platform/guest/lib';
import { call, open } from '../../guest/component/index';

function main(): i32 {
  open();
  sleep(6000);
  reportDecimal('word', call(option<u32>('mpd.relay.pass'), 6000));
  return 0;
}

program.register(main);
