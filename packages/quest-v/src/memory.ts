import type { Instance, MemoryRequest } from '@faultline/platform/system';
import { DEVICE_MEMORY_BYTES } from '../guest/abi/index.js';
import type { Context } from './options.js';
import { takesCheckpoints } from './threads.js';
import { channels, virtioDevices } from './topology.js';

const CHANNEL_BYTES = 4096;

export function imageBytes({ options }: Context): number {
  return options.imageKibibytes * 1024;
}

function privateMemory(context: Context, instance: Instance): MemoryRequest[] {
  const image = { name: `image-${instance.name}`, bytes: imageBytes(context) };
  const checkpoint = {
    name: `checkpoint-${instance.name}`,
    bytes: image.bytes + instance.kernelPoolBytes + instance.domainPoolBytes,
  };
  return context.servicesOnly ? [] : takesCheckpoints(context, instance) ? [image, checkpoint] : [image];
}

/** All of it is the monitors'. A channel becomes reachable only through the PMP entries of its two sandboxes. */
export function memoryRequests(context: Context): MemoryRequest[] {
  return [
    ...channels(context).map((_, index) => ({ name: `channel-${index}`, bytes: CHANNEL_BYTES })),
    ...virtioDevices(context).map(({ name }) => ({ name: `rings-${name}`, bytes: DEVICE_MEMORY_BYTES })),
    ...context.scenario.instances.flatMap((instance) => privateMemory(context, instance)),
  ].map((request) => ({ ...request, monitorOnly: true, pool: true }));
}
