// What the OS server keeps: the queuing channels, and the objects that a partition's nodes share.

import { findNamed, insist, unknownName } from '@faultline/platform/support';
import { MAX_OBJECTS, ObjectKind, SERVER_MESSAGES } from '../../guest/abi/index.js';
import type { ObjectSettings, QueuingSettings } from '../settings.js';
import { accessTo, type Member, partitionMembers, type Topology } from './topology.js';

const KINDS = {
  buffer: ObjectKind.Buffer,
  blackboard: ObjectKind.Blackboard,
  semaphore: ObjectKind.Semaphore,
  event: ObjectKind.Event,
};

export interface StoredObject {
  /** As programs know it. */
  readonly name: string;
  readonly kind: ObjectKind;
  readonly bytes: number;
  readonly capacity: number;
  readonly initial: number;
  readonly byPriority: boolean;
  /** Partitions. */
  readonly writer: string;
  readonly reader: string;
}

export function queuingChannels({ settings }: Topology): QueuingSettings[] {
  return (settings.channels ?? []).filter((channel) => channel.kind === 'queuing');
}

function sharedObject(topology: Topology, settings: ObjectSettings): StoredObject {
  const { name, partition, kind, bytes = 0, messages, max, value = 0, discipline } = settings;
  if (!topology.partitions.includes(partition)) throw unknownName('partition', partition, topology.partitions);
  for (const member of topology.members.filter((it) => it.partition === partition)) checkUsesOs(topology, member, name);
  const shape = { bytes, capacity: messages ?? max ?? 1, initial: value, byPriority: discipline === 'priority' };
  return { name, kind: KINDS[kind], ...shape, writer: partition, reader: partition };
}

function queue(
  topology: Topology,
  { name, port = name, from, to, bytes, messages, discipline }: QueuingSettings,
): StoredObject {
  const [writer, reader] = [from, to].map((end) => {
    const member = findNamed('domain of a partition', end, partitionMembers(topology));
    checkUsesOs(topology, member, name);
    return String(member.partition);
  });
  insist(writer !== reader, `the channel "${name}" stays within "${writer}"; a buffer does that`);
  const shape = { bytes, capacity: messages, initial: 0, byPriority: discipline === 'priority' };
  return { name: port, kind: ObjectKind.QueuingPort, ...shape, writer, reader };
}

function checkUsesOs({ os }: Topology, { name, settings }: Member, object: string): void {
  insist(
    accessTo(os.name, settings),
    `"${object}" is kept by the OS server, so "${name}" needs "uses: { ${os.name}: … }"`,
  );
}

export function findObjects(topology: Topology): StoredObject[] {
  const objects = [
    ...queuingChannels(topology).map((channel) => queue(topology, channel)),
    ...(topology.settings.objects ?? []).map((object) => sharedObject(topology, object)),
  ];
  insist(
    objects.length <= MAX_OBJECTS,
    `the OS server would keep ${objects.length} objects, and can keep ${MAX_OBJECTS}`,
  );
  const messages = objects.reduce((total, { bytes, capacity }) => total + (bytes > 0 ? capacity : 0), 0);
  insist(
    messages <= SERVER_MESSAGES,
    `the OS server would need room for ${messages} messages, and has ${SERVER_MESSAGES}`,
  );
  return objects;
}

/** Whether one operation may release all the processes of a partition. */
export function hasBroadcasts(objects: readonly StoredObject[], partition: string | undefined): boolean {
  return objects.some(
    ({ kind, writer }) => writer === partition && (kind === ObjectKind.Event || kind === ObjectKind.Blackboard),
  );
}
