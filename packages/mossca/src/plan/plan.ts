// System integration: all that follows from a scenario, for the interfaces, the manifests and the analysis.

import { BOARD } from '@faultline/platform/machine';
import { insist } from '@faultline/platform/support';
import { NAME_HASH_PRIME, NAME_HASH_START, TICKS_PER_MICROSECOND } from '../../guest/abi/index.js';
import { type Context, OPTIONS, PLUGIN_NAME } from '../options.js';
import { findWiring, type Link, type Wiring } from './connections.js';
import { findObjects, type StoredObject } from './objects.js';
import { repeated } from './repeated.js';
import { findServers, type Server } from './servers.js';
import { allocateSlots, type SlotTable } from './slots.js';
import { findTopology, type Member, type Topology } from './topology.js';

/** A packet's 16 words and its header cross a 32-bit link in this time. */
const DEFAULT_SLOT_CYCLES = 20;
/** What a packet spends in the interface at each end. The machine's rounds are no longer, so its arrival is exact. */
export const INTERFACE_CYCLES = 500;

/** The least values of the options are right for this clock. */
const USUAL_CYCLES_PER_MICROSECOND = 100;

export interface Plan extends Topology, Wiring, SlotTable {
  readonly servers: readonly Server[];
  readonly objects: readonly StoredObject[];
  readonly slotCycles: number;
  readonly periodCycles: number;
  readonly cyclesPerTick: number;
  readonly cyclesPerMicrosecond: number;
}

/** Guest code knows a port, object or server by this. */
export function hashName(name: string): number {
  return Buffer.from(name).reduce((hash, byte) => Math.imul(hash ^ byte, NAME_HASH_PRIME) >>> 0, NAME_HASH_START);
}

export function objectsOf({ objects }: Plan, { partition }: Member): StoredObject[] {
  return objects.filter(({ writer, reader }) => writer === partition || reader === partition);
}

/** The OS server first. */
export function linksOf({ links }: Plan, member: Member): Link[] {
  return links.filter(({ client }) => client.member === member);
}

function checkNames(plan: Plan): void {
  const twin = repeated(plan.settings.channels ?? [], ({ name }) => name);
  insist(!twin, `two channels are named "${twin?.name}"`);
  for (const member of plan.members) {
    const channels = new Set(
      plan.samples.filter(({ from, to }) => from === member || to === member).map((it) => it.channel),
    );
    const groups = [
      [...channels].map(({ name, port = name }) => port),
      objectsOf(plan, member).map(({ name }) => name),
      linksOf(plan, member).map(({ server, client }) => client.access.as ?? server.member.name),
    ];
    for (const names of groups) {
      const name = repeated(names, hashName);
      insist(name === undefined, `"${member.name}" would know two things by the name "${name}", or by its hash`);
    }
  }
}

/** A slower machine takes longer to boot and to beat, and healthy nodes would be taken for dead. */
function checkClock({ options }: Context, cyclesPerMicrosecond: number): void {
  for (const name of ['bootMicroseconds', 'heartbeatMicroseconds'] as const) {
    const least = Math.ceil((OPTIONS[name].min * USUAL_CYCLES_PER_MICROSECOND) / cyclesPerMicrosecond);
    insist(
      options[name] >= least,
      `a mesh at ${cyclesPerMicrosecond} MHz needs ${PLUGIN_NAME}.${name}=${least} or more`,
    );
  }
}

function makePlan(context: Context): Plan | undefined {
  const topology = findTopology(context);
  if (!topology) return undefined;
  const cyclesPerTick = context.scenario.machine.clockHz / BOARD.timebaseHz;
  insist(Number.isInteger(cyclesPerTick), 'a mesh needs a clock that is a multiple of 10 MHz');
  const cyclesPerMicrosecond = cyclesPerTick * TICKS_PER_MICROSECOND;
  checkClock(context, cyclesPerMicrosecond);
  const objects = findObjects(topology);
  const servers = findServers(topology, objects, cyclesPerMicrosecond);
  const wiring = findWiring(topology, servers, cyclesPerMicrosecond);
  const { slotCycles = DEFAULT_SLOT_CYCLES } = topology.settings.mesh;
  const table = allocateSlots(topology, wiring.connections, slotCycles, context.options.reconfigurationPercent);
  const timing = { slotCycles, periodCycles: table.periodSlots * slotCycles, cyclesPerTick, cyclesPerMicrosecond };
  const plan = { ...topology, ...wiring, ...table, ...timing, servers, objects };
  checkNames(plan);
  return plan;
}

const plans = new WeakMap<Context['settings'], Plan | undefined>();

/** Undefined for a scenario with no mesh. Throws an `InputError` for one that cannot be built. */
export function planOf(context: Context): Plan | undefined {
  if (!plans.has(context.settings)) plans.set(context.settings, makePlan(context));
  return plans.get(context.settings);
}
