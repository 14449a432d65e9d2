import type { JudgingPeer, PeerFactory } from '../api/outputs.js';
import type { ActivePlugin } from '../plugins/context.js';
import type { NetworkDevice, Scenario } from '../scenario/scenario.js';
import { echoPeer } from './echo-peer.js';
import { findNamed } from './judges.js';
import { scriptPeer } from './script-peer.js';

const PEERS: Readonly<Record<string, PeerFactory>> = { echo: echoPeer, script: scriptPeer };

export function createPeer(
  { peer, options }: NetworkDevice,
  { machine }: Scenario,
  plugins: readonly ActivePlugin[],
): JudgingPeer {
  const factory = findNamed(
    'peer',
    peer,
    PEERS,
    plugins.map(({ plugin }) => [plugin.name, plugin.peers]),
  );
  return factory(options, machine.clockHz);
}
