// The three threads of the paper's figure 4, told apart by the first argument. Each reports the time units that it has
// had in the first hundred. The second argument is a unit in microseconds, and the third the other end of the I/O.

import {
  awaitEvents,
  notify,
  openChannel,
  program,
  reportDecimal,
  sleepUntil,
  ticks,
} from '@faultline/platform/guest/lib';
import { announceIo } from '../lib/index';
import { spin } from './parts/work';

/** Time 0 of the figure comes this long after reset, when all that booting used has been replenished. */
const ORIGIN_UNITS = 60;
const END = 100;
const IO_PORT = 0;
const REQUESTS = 2;
/** Of the two units that a request takes, this much is left for getting to the thread and away again. */
const IO_OVERHEAD_MICROSECONDS = 40;

let unit: u32 = 0;

function at(units: u32): u64 {
  return ticks((ORIGIN_UNITS + units) * unit);
}

function runVcpu0(): u32 {
  sleepUntil(at(1));
  return spin(at(END));
}

function blockOnIo(driver: u32, until: u32): void {
  announceIo(driver);
  notify(IO_PORT);
  awaitEvents(1 << IO_PORT);
  sleepUntil(at(until));
}

function runVcpu1(driver: u32): u32 {
  openChannel(IO_PORT, driver, IO_PORT);
  sleepUntil(at(0));
  let service = spin(at(28));
  blockOnIo(driver, 40);
  service += spin(at(68));
  blockOnIo(driver, 80);
  return service + spin(at(END));
}

function runIo(client: u32): u32 {
  openChannel(IO_PORT, client, IO_PORT);
  let service: u32 = 0;
  for (let request: u32 = 0; request < REQUESTS; request++) {
    awaitEvents(1 << IO_PORT);
    service += spin(at(END), u32(ticks(2 * unit - IO_OVERHEAD_MICROSECONDS)));
    notify(IO_PORT);
  }
  sleepUntil(at(END));
  return service;
}

function main(thread: u32, unitMicroseconds: u32, peer: u32): i32 {
  unit = unitMicroseconds;
  const service = thread === 0 ? runVcpu0() : thread === 1 ? runVcpu1(peer) : runIo(peer);
  const unitTicks = u32(ticks(unit));
  reportDecimal('units', i32((service + unitTicks / 2) / unitTicks));
  return 0;
}

program.register(main);
