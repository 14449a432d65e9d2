import type { MachineConfig, Region, VirtioConfig } from '../machine/index.js';
import type { SystemImage } from './api/image.js';
import type { JudgingPeer } from './api/outputs.js';
import { type ActivePlugin, callPlugin } from './plugins/context.js';
import { diskFile, INPUT_FILE } from './scenario/resolve-devices.js';

/** The machine that an image runs on. */
export function machineConfig(
  { scenario, files, layout }: SystemImage,
  plugins: readonly ActivePlugin[],
  peers: ReadonlyMap<string, JudgingPeer>,
): MachineConfig {
  const { memory, ...settings } = scenario.machine;
  const features = plugins.map(({ plugin, context }) => callPlugin(plugin, 'machine', () => plugin.machine?.(context)));
  return {
    ...settings,
    regions: memory.map(({ type, address: base, size, value }): Region =>
      type === 'constant' ? { kind: type, base, size, value } : { kind: type, base, size },
    ),
    uartInput: files[INPUT_FILE],
    // A domain or a stray jump must not be able to end the machine through a debugger's back door.
    semihosting: scenario.firmware !== undefined,
    virtio: scenario.devices.map((device): VirtioConfig => {
      const { name, slot } = device;
      return device.type === 'block'
        ? { kind: 'block', name, slot, image: files[diskFile(name)] ?? new Uint8Array(), sizeBytes: device.sizeBytes }
        : { kind: 'network', name, slot, peer: peers.get(name) };
    }),
    devices: plugins.flatMap(
      ({ plugin, context }) =>
        callPlugin(plugin, 'devices', () => plugin.devices?.(context, layout?.regions ?? [])) ?? [],
    ),
    transactions: features.find((feature) => feature?.transactions)?.transactions,
  };
}
