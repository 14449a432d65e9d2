// The component graph of the last window: only the edges that were used, with their invocations.

import { MAX_CAPABILITIES, Survey, SurveyRow } from '../protocol';
import { only } from '../sets';
import { survey } from './kernel-calls';

export class Edge {
  /** @raw */
  client: u32 = 0;
  /** @raw */
  server: u32 = 0;
  /** @raw */
  weight: u32 = 0;
}

export class Graph {
  readonly edges = objects(MAX_CAPABILITIES, () => new Edge());
  edgeCount: u32 = 0;
  invocations: u32 = 0;
  kernelInvocations: u32 = 0;
  /** The components at either end of an edge. */
  active: u32 = 0;

  /** A client's capabilities for one server are consecutive. */
  read(): void {
    let count: u32 = 0;
    let lastEnds: u32 = 0;
    let total: u32 = 0;
    let throughKernel: u32 = 0;
    let active: u32 = 0;
    let address = locationOf(survey[Survey.Counts]);
    for (let left = survey[Survey.Rows]; left > 0; left--, address += SurveyRow.Words * 4) {
      const row = fromAddress<Pointer<u32>>(address);
      // A component can write its own count, but not the kernel's.
      const counted = row[SurveyRow.KernelCount];
      const weight = row[SurveyRow.UserCount] > counted ? row[SurveyRow.UserCount] : counted;
      total += weight;
      throughKernel += counted;
      const ends = row[SurveyRow.Ends];
      if (ends !== lastEnds) {
        const edge = this.edges[count++];
        edge.client = ends & 0xff;
        edge.server = ends >> 8;
        edge.weight = 0;
        active |= only(ends & 0xff) | only(ends >> 8);
        lastEnds = ends;
      }
      this.edges[count - 1].weight += weight;
    }
    this.edgeCount = count;
    this.invocations = total;
    this.kernelInvocations = throughKernel;
    this.active = active;
  }
}

export const graph = new Graph();
