// The configuration of a partition's stub or of a server.

import type { Region } from '@faultline/platform/system';
import {
  ClientWord,
  DomainFlag,
  DomainWord,
  ErrorCode,
  NONE,
  ObjectWord,
  PortWord,
  ServerWord,
  TICKS_PER_MICROSECOND,
} from '../../guest/abi/index.js';
import type { Context } from '../options.js';
import { requestFlow, transitCycles } from '../plan/analysis.js';
import type { Connection, End } from '../plan/connections.js';
import type { StoredObject } from '../plan/objects.js';
import { hashName, linksOf, objectsOf, type Plan } from '../plan/plan.js';
import type { Server } from '../plan/servers.js';
import type { Member } from '../plan/topology.js';
import { HEALTH_ACTIONS } from '../settings.js';
import { budgetRows } from './nodes.js';
import { chipTables } from './os-server.js';
import { type Fields, withTables, wordsOf } from './record.js';

const DEFAULT_REFRESH_PERIODS = 1.5;

function ticks(plan: Plan, cycles: number): number {
  return Math.ceil(cycles / plan.cyclesPerTick);
}

function maskOf(lines: readonly number[] = []): number {
  return lines.reduce((mask, line) => mask | (1 << line), 0);
}

function partitionNumber({ partitions }: Plan, partition: string | undefined): number {
  return partition === undefined ? NONE : partitions.indexOf(partition);
}

function ownBudgets(plan: Plan, member: Member, place: number): number[][] {
  const { node } = member.places[place];
  const isOwn = ({ kind }: Connection, end: End, isSender: boolean): boolean => {
    if (kind === 'status') return !isSender && end.nodes[0] === node;
    return kind === 'log' ? end.nodes[0] === node : end.member === member;
  };
  const sending = plan.connections.filter(
    (it) => isOwn(it, it.from, true) && (it.kind !== 'orders' || it.to.nodes[0] !== node),
  );
  return budgetRows(
    plan,
    sending,
    plan.connections.filter((it) => isOwn(it, it.to, false)),
  );
}

function portRows(plan: Plan, member: Member): number[][] {
  return plan.samples
    .filter(({ from, to }) => from === member || to === member)
    .map(
      ({
        channel: { name, port = name, bytes, period, refresh = period * DEFAULT_REFRESH_PERIODS },
        from,
        connection,
      }) =>
        wordsOf(PortWord.Words, {
          [PortWord.Name]: hashName(port),
          [PortWord.IsSource]: from === member,
          [PortWord.Connection]: connection.id,
          [PortWord.Bytes]: bytes,
          [PortWord.Refresh]: refresh * TICKS_PER_MICROSECOND,
        }),
    );
}

function objectRow(plan: Plan, object: StoredObject): number[] {
  return wordsOf(ObjectWord.Words, {
    [ObjectWord.Name]: hashName(object.name),
    [ObjectWord.Number]: plan.objects.indexOf(object),
    [ObjectWord.Kind]: object.kind,
    [ObjectWord.Bytes]: object.bytes,
    [ObjectWord.Capacity]: object.capacity,
    [ObjectWord.Initial]: object.initial,
    [ObjectWord.ByPriority]: object.byPriority,
    [ObjectWord.Writer]: partitionNumber(plan, object.writer),
    [ObjectWord.Reader]: partitionNumber(plan, object.reader),
  });
}

function stubTables(plan: Plan, member: Member): Record<number, number[][]> {
  const links = linksOf(plan, member);
  const usesOs = links[0]?.server.member === plan.os;
  return {
    [DomainWord.Ports]: portRows(plan, member),
    [DomainWord.Objects]: usesOs ? objectsOf(plan, member).map((object) => objectRow(plan, object)) : [],
    [DomainWord.Servers]: links.map((link) =>
      wordsOf(ServerWord.Words, {
        [ServerWord.Name]: hashName(link.client.access.as ?? link.server.member.name),
        [ServerWord.Member]: link.server.member.index,
        [ServerWord.Requests]: link.requests.id,
        [ServerWord.Replies]: link.replies.id,
        [ServerWord.Completions]: link.completions.id,
        [ServerWord.Retry]: ticks(plan, 2 * requestFlow(plan, link).boundCycles),
      }),
    ),
  };
}

function serverTables(plan: Plan, server: Server): Record<number, number[][]> {
  const links = plan.links.filter((link) => link.server === server);
  return {
    [DomainWord.Objects]: server.member === plan.os ? plan.objects.map((object) => objectRow(plan, object)) : [],
    [DomainWord.Slots]: server.round.map((owner) => [owner]),
    [DomainWord.Clients]: links.map(({ client: { member, kind, access }, requests, replies, completions }) =>
      wordsOf(ClientWord.Words, {
        [ClientWord.Requests]: requests.id,
        [ClientWord.Replies]: replies.id,
        [ClientWord.Completions]: completions.id,
        [ClientWord.Partition]: partitionNumber(plan, member.partition),
        [ClientWord.Access]: kind,
        [ClientWord.RateTicks]: (access.rate ?? 0) * TICKS_PER_MICROSECOND,
        [ClientWord.Inputs]: maskOf(access.inputs),
        [ClientWord.Outputs]: maskOf(access.outputs),
      }),
    ),
  };
}

function serverFields(plan: Plan, { member, slotCycles }: Server, { options }: Context): Fields {
  const log = plan.logs.get(member);
  const signals = plan.connections.filter(({ kind }) => kind === 'status' || kind === 'orders');
  // A heartbeat may have another ahead of it, from a change of state.
  const transit = ticks(plan, Math.max(0, ...signals.map((connection) => transitCycles(plan, connection, 2))));
  const silence = (options.missedHeartbeats + 0.5) * options.heartbeatMicroseconds * TICKS_PER_MICROSECOND;
  return {
    [DomainWord.Flags]: member.settings.server?.kind === 'io' ? DomainFlag.OwnsFieldBus : 0,
    [DomainWord.SlotTicks]: ticks(plan, slotCycles),
    [DomainWord.CyclesPerTick]: plan.cyclesPerTick,
    [DomainWord.Log]: log?.id ?? NONE,
    [DomainWord.DrainSlots]: log ? Math.ceil(transitCycles(plan, log) / slotCycles) : 0,
    [DomainWord.TransitTicks]: transit,
    [DomainWord.TimeoutTicks]: silence + transit,
    [DomainWord.Silence]: silence,
  };
}

/** Undefined for a domain that is no member. */
export function memberWords(
  plan: Plan,
  context: Context,
  domain: string,
  regions: readonly Region[],
): number[] | undefined {
  const member = plan.members.find(({ places }) => places.some((place) => place.domain === domain));
  if (!member) return undefined;
  const place = member.places.findIndex((it) => it.domain === domain);
  const server = plan.servers.find((it) => it.member === member);
  const {
    deadlineMissed = 'ignore',
    applicationError = 'handler',
    memoryViolation = 'restart',
  } = member.settings.health ?? {};
  const fields: Fields = {
    [DomainWord.Partition]: partitionNumber(plan, member.partition),
    [DomainWord.Processes]: server ? 1 : member.processes + 1,
    [DomainWord.Actions + ErrorCode.DeadlineMissed]: HEALTH_ACTIONS.indexOf(deadlineMissed),
    [DomainWord.Actions + ErrorCode.ApplicationError]: HEALTH_ACTIONS.indexOf(applicationError),
    [DomainWord.Actions + ErrorCode.MemoryViolation]: HEALTH_ACTIONS.indexOf(memoryViolation),
    [DomainWord.Silence]: context.options.silenceMicroseconds * TICKS_PER_MICROSECOND,
    [DomainWord.Member]: member.index,
    [DomainWord.Place]: place,
    ...(server && serverFields(plan, server, context)),
  };
  return withTables(DomainWord.Words, fields, {
    [DomainWord.Budgets]: ownBudgets(plan, member, place),
    ...(server ? serverTables(plan, server) : stubTables(plan, member)),
    ...(member === plan.os && chipTables(plan, member.places[place].node, context.scenario, regions)),
  });
}
