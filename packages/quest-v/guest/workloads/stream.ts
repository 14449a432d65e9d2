// Either end of a stream of messages over the domain's first channel. The first of the channel's two domains sends.

import {
  mappingAddress,
  program,
  report,
  reportDecimal,
  sleepUntil,
  Status,
  ticks,
} from '@faultline/platform/guest/lib';
import { Channel, MAX_MESSAGE_WORDS, POLLED } from '../lib/index';
import { fold } from './parts/work';

const SIGNAL_PORT = 0;
const NO_CHANNEL = 1;

const channel = new Channel();
const message = array<u32>(MAX_MESSAGE_WORDS);

function send(count: u32, words: u32): void {
  for (let number: u32 = 1; number <= count; number++) {
    message[number % words] += number;
    channel.send(number, addressOf(message), words);
  }
  reportDecimal('sent', i32(count));
}

function receive(count: u32, words: u32): void {
  let digest: u32 = 0;
  for (let number: u32 = 0; number < count;) {
    if (channel.receive(addressOf(message), words) !== i32(words)) continue;
    number = channel.kind;
    digest = fold(digest, message[number % words]);
  }
  report('received', digest);
}

function main(count: u32, words: u32, isSignalled: u32, startMicroseconds: u32): i32 {
  if (channel.open(0, mappingAddress(0), isSignalled === 0 ? POLLED : SIGNAL_PORT) !== Status.Ok) return NO_CHANNEL;
  sleepUntil(ticks(startMicroseconds));
  if (channel.side === 0) send(count, words);
  else receive(count, words);
  return 0;
}

program.register(main);
