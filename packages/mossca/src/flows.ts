// The bounds of a built system, and the latencies of one of its runs.

import { type Faults, type RunResult, runWithFaults } from '@faultline/platform/faults';
import type { Machine } from '@faultline/platform/machine';
import { InputError } from '@faultline/platform/support';
import type { System } from '@faultline/platform/system';
import { HeaderShift, Operation, ReturnCode } from '../guest/abi/index.js';
import { deliveriesOf, type Delivery } from './mesh/deliveries.js';
import { type Actuation, actuationsOf } from './mesh/field-bus.js';
import { type Context, PLUGIN_NAME } from './options.js';
import { analyse, type Flow } from './plan/analysis.js';
import { type Plan, planOf } from './plan/plan.js';

export interface ObservedFlow extends Flow {
  readonly messages: number;
  /** Null if there was none. */
  readonly worstCycles: number | null;
}

export interface MeshRun extends RunResult {
  readonly flows: readonly ObservedFlow[];
  /** Every packet but heartbeats and programs, with the members at the two ends of its connection. */
  readonly deliveries: readonly (Delivery & { readonly from?: string; readonly to?: string })[];
  readonly actuations: readonly Actuation[];
}

export function planOfSystem({ image, scenario }: System): Plan {
  const use = image.plugins.find(({ name }) => name === PLUGIN_NAME);
  const plan = use && planOf({ ...use, scenario } as unknown as Context);
  if (!plan) throw new InputError(`${image.name} has no mesh`);
  return plan;
}

/** The worst-case latency of each channel and each client's requests, from the scenario alone. */
export function boundsOf(system: System): Flow[] {
  return analyse(planOfSystem(system));
}

/** An answer carries the time stamp that the sender's interface gave to the request behind it. */
function latencyOf({ kind, object }: Flow, delivery: Delivery, { cyclesPerTick }: Plan): number | undefined {
  const { header, argument, origin, sent, arrived } = delivery;
  if (kind === 'sampling') return arrived - sent;
  const isHandOver = (header & 0xff) === Operation.Receive && ((header >> HeaderShift.Object) & 0xff) === object;
  if (kind === 'queuing' && !(isHandOver && argument === ReturnCode.NoError)) return undefined;
  return arrived - origin * cyclesPerTick;
}

/** One run, with what the mesh and the field buses saw of it. */
export function observeMesh(system: System, faults?: string | Faults): MeshRun {
  const plan = planOfSystem(system);
  let started: Machine | undefined;
  const run = runWithFaults(system, faults, { onStart: (machine) => (started = machine) });
  const machine = started as Machine;
  const byConnection = plan.connections.map((): Delivery[] => []);
  const deliveries = deliveriesOf(machine).map((delivery) => {
    const { from, to } = plan.connections[delivery.connection];
    byConnection[delivery.connection].push(delivery);
    return { ...delivery, from: from.member?.name, to: to.member?.name };
  });
  const flows = analyse(plan).map((flow): ObservedFlow => {
    const latencies = byConnection[flow.connection].flatMap((delivery) => latencyOf(flow, delivery, plan) ?? []);
    const worstCycles = latencies.reduce((worst, cycles) => Math.max(worst, cycles), 0);
    return { ...flow, messages: latencies.length, worstCycles: latencies.length > 0 ? worstCycles : null };
  });
  return { ...run, flows, deliveries, actuations: actuationsOf(machine) };
}
