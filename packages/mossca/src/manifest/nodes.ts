// The words for the monitor and for each µkernel.

import type { Instance, Region, Scenario } from '@faultline/platform/system';
import { BudgetWord, InstanceWord, NodeFlag, NodeWord, NONE } from '../../guest/abi/index.js';
import { programRegions } from '../mesh/rom.js';
import type { Connection } from '../plan/connections.js';
import type { Plan } from '../plan/plan.js';
import type { Member, Node } from '../plan/topology.js';
import { withTables, wordsOf } from './record.js';

export function nodeOf({ nodes }: Plan, { name }: Instance): Node | undefined {
  return nodes.find(({ instance }) => instance.name === name);
}

/** The member that a node is there for, unless it is a spare. */
export function residentOf({ members }: Plan, node: Node): Member | undefined {
  return node.isSpare ? undefined : members.find(({ places }) => places.some((place) => place.node === node));
}

export function flagsOf(plan: Plan, node: Node, { domains }: Scenario): number {
  const member = residentOf(plan, node);
  const drives = domains.some(({ instance, devices }) => instance === node.instance.name && devices.length > 0);
  return (
    NodeFlag.OnMesh |
    (member === plan.os ? NodeFlag.Manager : 0) |
    (member?.settings.server && member.places.length > 1 ? NodeFlag.Replicated : 0) |
    (drives ? NodeFlag.Drives : 0) |
    (node.isSpare ? NodeFlag.Spare : 0)
  );
}

export function heartbeatsOf({ connections }: Plan, node: Node): Connection[] {
  return connections.filter(({ kind, from }) => kind === 'status' && from.nodes[0] === node);
}

export function ordersTo({ connections }: Plan, node: Node): Connection {
  return connections.find(({ kind, to }) => kind === 'orders' && to.nodes[0] === node) as Connection;
}

export function budgetRows(plan: Plan, sending: readonly Connection[], receiving: readonly Connection[]): number[][] {
  return [...sending, ...receiving].map((connection, index) => {
    const { interval, tolerance } = connection.budget(plan.periodCycles);
    return wordsOf(BudgetWord.Words, {
      [BudgetWord.Connection]: connection.id,
      [BudgetWord.IsSender]: index < sending.length,
      [BudgetWord.Interval]: Math.ceil(interval / plan.cyclesPerTick),
      [BudgetWord.Tolerance]: Math.floor(tolerance / plan.cyclesPerTick),
    });
  });
}

export function monitorWords(plan: Plan, scenario: Scenario): number[] {
  const rank = (instance: Instance): number => {
    const node = nodeOf(plan, instance);
    // Instances that are on no mesh have no boot of ours to wait for, and come straight after the OS servers.
    return node ? (residentOf(plan, node)?.index ?? plan.members.length) : 0.5;
  };
  const launches = scenario.instances.toSorted((a, b) => rank(a) - rank(b));
  return scenario.instances.flatMap((instance, turn) => {
    const node = nodeOf(plan, instance);
    const [first, second] = node ? heartbeatsOf(plan, node) : [];
    return wordsOf(InstanceWord.Words, {
      [InstanceWord.Flags]: node ? flagsOf(plan, node, scenario) : 0,
      [InstanceWord.FirstStatus]: first?.id ?? NONE,
      [InstanceWord.SecondStatus]: second?.id ?? NONE,
      [InstanceWord.Launch]: launches[turn].index,
    });
  });
}

export function kernelWords(plan: Plan, node: Node, scenario: Scenario, regions: readonly Region[]): number[] {
  const heartbeats = heartbeatsOf(plan, node);
  const orders = ordersTo(plan, node);
  const places = plan.members.flatMap((member) => member.places).filter((place) => place.node === node);
  const programs = places.flatMap(({ domain }) => programRegions(regions, domain));
  const fields = {
    [NodeWord.Flags]: flagsOf(plan, node, scenario),
    [NodeWord.FirstStatus]: heartbeats[0]?.id ?? NONE,
    [NodeWord.SecondStatus]: heartbeats[1]?.id ?? NONE,
    [NodeWord.Orders]: orders.id,
    [NodeWord.LoadStart]: programs[0]?.start ?? 0,
    [NodeWord.LoadEnd]: Math.max(0, ...programs.map(({ end }) => end)),
  };
  return withTables(NodeWord.Words, fields, { [NodeWord.Budgets]: budgetRows(plan, heartbeats, [orders]) });
}
