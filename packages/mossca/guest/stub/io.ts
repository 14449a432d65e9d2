// Calls to I/O servers, and to servers of your own. ARINC 653 has none of these.

import { copyBytes } from '@faultline/platform/guest/lib';
import { DomainWord, MESSAGE_BYTES, Operation, ReturnCode, ServerWord } from '../abi/index';
import { clock } from '../common/clock';
import { rows } from '../common/domain';
import { hashName, prepare } from './caller';
import { callServer, links } from './requests';
import { deliver } from './store';
import { INFINITE_TIME_VALUE, tickAfter } from './time';

export class Input {
  /** @raw */
  value: u32 = 0;
  /**
   * The millisecond in which the field bus took it.
   * @raw
   */
  sample: u32 = 0;
}

export function GET_SERVER_ID(name: string): i32 {
  const hash = hashName(name);
  for (let id: u32 = 0; id < rows(DomainWord.Servers); id++) {
    if (links[id].words[ServerWord.Name] === hash) return id;
  }
  return -ReturnCode.InvalidConfig;
}

/** Sends `bytes` from `message`, where the answer is then put. Gives its length. */
export function CALL_SERVER(server: i32, operation: u32, object: u32, message: u32, bytes: u32, timeout: i32): i32 {
  const fits = operation !== Operation.Cancel && operation <= 0xff && object <= 0xff && bytes <= MESSAGE_BYTES;
  if (!fits || u32(server) >= rows(DomainWord.Servers)) return -ReturnCode.InvalidParam;
  const waiter = prepare(operation, object, bytes, 0, timeout !== 0);
  copyBytes(addressOf(waiter.packet.message), message, bytes);
  return deliver(callServer(links[server], waiter, tickAfter(clock(), timeout)), message);
}

function codeOf(result: i32): ReturnCode {
  return (result < 0 ? -result : ReturnCode.NoError) as ReturnCode;
}

/** `NotAvailable` if another process reads the line at the same time. */
export function READ_INPUT(server: i32, line: u32, input: Input): ReturnCode {
  return codeOf(CALL_SERVER(server, Operation.Input, line, addressOf(input), 0, INFINITE_TIME_VALUE));
}

/**
 * The value goes out in the server's first slot from `time` on, however long the request took to get there. If that
 * slot has begun by then, it goes out in the next and the answer is `TimedOut`. A time of 0 asks for no shaping.
 * A line holds one value, so this replaces one that is still waiting for its time.
 */
export function WRITE_OUTPUT(server: i32, line: u32, value: u32, time: i32): ReturnCode {
  const message = onStack(array<u32>(2));
  message[0] = value;
  message[1] = tickAfter(0, time);
  return codeOf(CALL_SERVER(server, Operation.Output, line, addressOf(message), 8, 0));
}
