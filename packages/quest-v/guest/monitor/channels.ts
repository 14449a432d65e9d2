// Signals between sandboxes. A signal interrupts only a receiver that has asked for one, and only once, so the
// receiver's VCPU and not the sender decides how often its hart is interrupted.

import { EndpointWord } from '../abi/index';
import { type Sandbox, sandboxes } from './sandbox';
import { endpointRecord, ENDPOINTS } from './tables';

const listening = array<u32>(ENDPOINTS);

export function ownsEndpoint(sandbox: Sandbox, endpoint: u32): boolean {
  return endpoint < ENDPOINTS && endpointRecord(endpoint)[EndpointWord.Sandbox] === sandbox.index;
}

export function peerOf(endpoint: u32): Sandbox {
  return sandboxes[endpointRecord(endpoint ^ 1)[EndpointWord.Sandbox]];
}

export function listen(endpoint: u32): void {
  atomicSwap(locationOf(listening[endpoint]), 1);
}

export function signalPeer(endpoint: u32): void {
  if (atomicSwap(locationOf(listening[endpoint ^ 1]), 0) === 0) return;
  peerOf(endpoint).interrupts.ring(u32(1) << endpointRecord(endpoint ^ 1)[EndpointWord.Bit]);
}
