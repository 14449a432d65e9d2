// The kernel's part in a channel: it maps the page and passes signals on. Messages never go through it.

import {
  domains,
  EVENT_PORTS,
  isUserPage,
  mapRegisters,
  MAX_DOMAINS,
  Reg,
  Status,
  type Thread,
} from '@faultline/platform/guest/kernel';
import { Call, ChannelWord, DOMAIN_CHANNELS, DomainWord, MAX_PAGE_RULES, MonitorCall } from '../abi/index';
import { declarationOf } from './components';
import { askOwnMonitor } from './monitor';

/**
 * By doorbell bit: the port to raise times `MAX_DOMAINS`, plus its domain.
 * @persistent
 */
const listeners = array<u16>(MAX_PAGE_RULES * 2);

/** The `ChannelWord`s of a channel, which a domain names by its place among its own. */
export function channelOf(domain: u32, index: u32): Pointer<u32> | null {
  const words = declarationOf(domain);
  if (words === null || index >= words[DomainWord.ChannelCount]) return null;
  return fromAddress<Pointer<u32>>(locationOf(words[DOMAIN_CHANNELS + index * ChannelWord.Words]));
}

export function channelCall(thread: Thread, call: Call): i32 {
  const channel = channelOf(thread.domain.id, thread.argument(0));
  if (channel === null) return Status.NotFound;
  const argument = thread.argument(1);
  if (call === Call.ChannelMap) return mapChannel(thread, channel, argument);
  if (call === Call.ChannelSignal) return askOwnMonitor(MonitorCall.Signal, channel[ChannelWord.Endpoint]);
  if (argument >= EVENT_PORTS) return Status.Invalid;
  listeners[channel[ChannelWord.Bit]] = argument * MAX_DOMAINS + thread.domain.id;
  return askOwnMonitor(MonitorCall.Listen, channel[ChannelWord.Endpoint]);
}

function mapChannel(thread: Thread, channel: Pointer<u32>, address: u32): i32 {
  if (!isUserPage(address)) return Status.Invalid;
  // Only in a slot that has a table, so that mapping channels costs the domain no memory beyond its quota.
  if (thread.space.entryLocation(address) === 0) return Status.Invalid;
  const status = mapRegisters(thread.space, address, channel[ChannelWord.Page]);
  if (status !== Status.Ok) return status;
  thread.frame.registers[Reg.A1] = channel[ChannelWord.PeerHarts];
  return channel[ChannelWord.Endpoint] % 2;
}

export function deliverSignals(bits: u32): void {
  for (let bit: u32 = 0; bit < listeners.length && bits >> bit !== 0; bit++) {
    if (((bits >> bit) & 1) === 0) continue;
    const listener: u32 = listeners[bit];
    domains.find(listener % MAX_DOMAINS)?.ports.raise(listener / MAX_DOMAINS);
  }
}
