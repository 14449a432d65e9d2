// Connection manager. Its thread, the application thread, moves bytes between the network and the HTTP streams.

import { Line, program } from '@faultline/platform/guest/lib';
import { call, open } from '../component/index';
import { alive, NEW_CONNECTION, Reading, Side, slotOf, SLOTS } from '../web/common';
import { MAX_PAYLOAD_BYTES } from '../web/wire';

const handles = array<u32>(SLOTS);
const buffer = array<u32>(MAX_PAYLOAD_BYTES / 4);

/** Gives the number of bytes, or why there were none. */
function forward(handle: u32, from: Side, to: Side): i32 {
  const bytes = alive(call(option<u32>('mpd.fd.read'), handle, from, addressOf(buffer), MAX_PAYLOAD_BYTES));
  if (bytes <= 0) return bytes;
  const status = alive(call(option<u32>('mpd.fd.write'), handle, to, addressOf(buffer), bytes));
  return status < 0 ? status : bytes;
}

/** Whether the server has been asked to quit. */
function pump(handle: u32): boolean {
  let result = forward(handle, Side.Network, Side.Application);
  if (result >= 0) {
    do result = forward(handle, Side.Application, Side.Network);
    while (result > 0);
  }
  if (result < 0) {
    handles[slotOf(handle)] = 0;
    call(option<u32>('mpd.fd.close'), handle, u32(result !== Reading.End));
  }
  return result === Reading.Quit;
}

/** Gives the events of the new connections, which may have data already. */
function acceptAll(): u32 {
  let events: u32 = 0;
  for (;;) {
    const handle = alive(call(option<u32>('mpd.fd.accept')));
    if (handle <= 0) return events;
    handles[slotOf(handle)] = handle;
    events |= u32(1) << slotOf(handle);
  }
}

function main(): i32 {
  open();
  for (;;) {
    let events: u32 = alive(call(option<u32>('mpd.fd.wait')));
    if (((events >> NEW_CONNECTION) & 1) !== 0) events |= acceptAll();
    for (let slot: u32 = 0; slot < SLOTS; slot++) {
      if (((events >> slot) & 1) === 0 || handles[slot] === 0 || !pump(handles[slot])) continue;
      const line = onStack(new Line()).text('asked to quit');
      return call(option<u32>('mpd.printer.print'), 0, 0, line.address, line.length);
    }
  }
}

program.register(main);
