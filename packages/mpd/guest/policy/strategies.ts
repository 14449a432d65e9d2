// The policies (section 5.2.6). `threshold` is how many invocations of a window may cross a boundary.

import { Status } from '@faultline/platform/guest/lib';
import { Survey } from '../protocol';
import { has, only } from '../sets';
import { Configuration } from './configuration';
import { graph } from './graph';
import { changes, noteMembers, survey } from './kernel-calls';

const REFINEMENTS = 2;
/** Boundaries go up only to this share of the threshold, so that noise in the load does not take them down again. */
const RAISING_PERCENT = 80;
const RANDOM_CHANGES = 16;

export const planned = new Configuration();
const trial = new Configuration();

/** The invocations, in all and across boundaries, of the last window from which the adaptive policy planned. */
let settledInvocations: u32 = 0;
let settledCost: u32 = 0;
let randomState: u32 = 0x2545_f491;

/** Within a quarter, which is the noise between two windows of one load. */
export function isNear(count: u32, before: u32): boolean {
  return count >= before - before / 4 && count <= before + before / 4;
}

export function mergeAll(): void {
  for (let one: u32 = 0; one < survey[Survey.Components]; one++) {
    for (let other = one + 1; other < survey[Survey.Components]; other++) planned.join(one, other);
  }
}

export function mergeToThreshold(threshold: u32): void {
  while (planned.cost > threshold && planned.mergeCostliest());
}

export function adapt(threshold: u32): void {
  const cost = planned.cost;
  const isAsBefore = isNear(cost, settledCost) && isNear(graph.invocations, settledInvocations);
  // The search is the policy's main cost, and would only come to the same result again.
  if (!planned.splitIdle() && cost <= threshold && isAsBefore) return;
  mergeToThreshold(threshold);
  const raisingThreshold = (threshold * RAISING_PERCENT) / 100;
  while (planned.splitCheapest(raisingThreshold));
  for (let round = 0; round < REFINEMENTS && refine(raisingThreshold); round++);
  settledInvocations = graph.invocations;
  settledCost = planned.cost;
}

/** Gives up the costliest boundary for the cheap ones that it pays for, if that exposes fewer components. */
function refine(threshold: u32): boolean {
  trial.copyFrom(planned);
  if (!trial.mergeCostliest()) return false;
  while (trial.splitCheapest(threshold));
  if (trial.exposure >= planned.exposure) return false;
  planned.copyFrom(trial);
  return true;
}

function randomComponent(): u32 {
  randomState ^= randomState << 13;
  randomState ^= randomState >> 17;
  randomState ^= randomState << 5;
  return (randomState >> 8) % survey[Survey.Components];
}

/** A stress test of the mechanism. Each operation that it makes changes something. */
export function changeAtRandom(): void {
  for (let turn = 0; turn < RANDOM_CHANGES; turn++) {
    const one = randomComponent();
    const other = randomComponent();
    const members = survey[Survey.Members + one];
    if (turn % 4 !== 0 && members !== only(one)) {
      changes.split(one);
      noteMembers(members & ~only(one));
      noteMembers(only(one));
    } else if (!has(members, other) && changes.merge(one, other) === Status.Ok) {
      noteMembers(members | survey[Survey.Members + other]);
    }
  }
}
