// Prints seeded random graphs, each with the minimum cut that the policy finds within a limit.

import { Line, printLine, program } from '@faultline/platform/guest/lib';
import { graph } from '../../guest/policy/graph';
import { Cut } from '../../guest/policy/min-cut';

const VERTICES = 7;
let state: u32 = 12345;

function random(bound: u32): u32 {
  state = state * 1664525 + 1013904223;
  return (state >> 16) % bound;
}

function main(): i32 {
  const cut = onStack(new Cut());
  for (let round = 0; round < 60; round++) {
    const line = onStack(new Line());
    graph.edgeCount = 13;
    for (let index: u32 = 0; index < graph.edgeCount; index++) {
      const edge = graph.edges[index];
      edge.client = index % VERTICES;
      edge.server = (edge.client + 1 + random(VERTICES - 1)) % VERTICES;
      edge.weight = 1 + random(40);
      line.decimal(edge.client).text(' ').decimal(edge.server).text(' ').decimal(edge.weight).text(',');
    }
    const limit = random(70);
    cut.find((1 << VERTICES) - 1, limit);
    printLine(line.decimal(limit).text(' ').signed(cut.weight).text(' ').decimal(cut.side));
  }
  return 0;
}

program.register(main);
