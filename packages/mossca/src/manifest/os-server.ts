// What the OS server knows of the chip.

import type { Region, Scenario } from '@faultline/platform/system';
import { DomainWord, ManagedWord, MemberWord, NONE, PlaceWord, TICKS_PER_MICROSECOND } from '../../guest/abi/index.js';
import { programRegions } from '../mesh/rom.js';
import type { Plan } from '../plan/plan.js';
import type { Node } from '../plan/topology.js';
import { flagsOf, heartbeatsOf, ordersTo, residentOf } from './nodes.js';
import { wordsOf } from './record.js';

function nodeRow(plan: Plan, node: Node, own: Node, scenario: Scenario): number[] {
  const member = residentOf(plan, node);
  return wordsOf(ManagedWord.Words, {
    [ManagedWord.Instance]: node.instance.index,
    [ManagedWord.Flags]: flagsOf(plan, node, scenario),
    [ManagedWord.Status]: heartbeatsOf(plan, node).find(({ to }) => to.nodes[0] === own)?.id ?? NONE,
    [ManagedWord.Orders]: ordersTo(plan, node).id,
    [ManagedWord.Member]: member?.index ?? NONE,
    [ManagedWord.Place]: member?.places.findIndex((place) => place.node === node) ?? 0,
  });
}

export function chipTables(
  plan: Plan,
  own: Node,
  scenario: Scenario,
  regions: readonly Region[],
): Record<number, number[][]> {
  const [members, places, pieces]: number[][][] = [[], [], []];
  for (const { criticality, domain, settings, places: ownPlaces } of plan.members) {
    members.push(
      wordsOf(MemberWord.Words, {
        [MemberWord.Criticality]: criticality,
        [MemberWord.Awaited]: domain.awaited,
        [MemberWord.FirstPlace]: places.length,
        [MemberWord.PlaceCount]: ownPlaces.length,
        [MemberWord.LoadAt]: (settings.loadAt ?? 0) * TICKS_PER_MICROSECOND,
        [MemberWord.MoveAt]: (settings.moveAt ?? 0) * TICKS_PER_MICROSECOND,
      }),
    );
    for (const place of ownPlaces) {
      const program = programRegions(regions, place.domain);
      places.push(
        wordsOf(PlaceWord.Words, {
          [PlaceWord.Node]: place.node.index,
          [PlaceWord.Domain]: scenario.domains.find(({ name }) => name === place.domain)?.id ?? NONE,
          [PlaceWord.FirstPiece]: pieces.length,
          [PlaceWord.PieceCount]: program.length,
        }),
      );
      pieces.push(...program.map(({ start, end }) => [start, end - start]));
    }
  }
  return {
    [DomainWord.Nodes]: plan.nodes.map((node) => nodeRow(plan, node, own, scenario)),
    [DomainWord.Members]: members,
    [DomainWord.Places]: places,
    [DomainWord.Pieces]: pieces,
  };
}
