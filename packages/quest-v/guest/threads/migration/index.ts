// The migration thread. It has a Main VCPU, so moving an address space takes nothing from the other VCPUs.

import { after, FOREVER, now, program } from '@faultline/platform/guest/lib';
import { postOffers, serveAll } from './destination';
import { awaitNews, openChannels } from './protocol';
import { sendNext } from './source';

const BALANCE_MICROSECONDS = option<u32>('quest-v.balanceMicroseconds');

function nextBalance(): u64 {
  return BALANCE_MICROSECONDS === 0 ? FOREVER : after(BALANCE_MICROSECONDS);
}

function main(): i32 {
  openChannels();
  for (let due = nextBalance(); ;) {
    serveAll();
    const balances = due !== FOREVER && now() >= due;
    if (balances) due = nextBalance();
    const hasTried = sendNext(balances);
    postOffers();
    if (!hasTried) awaitNews(due, true);
  }
}

program.register(main);
