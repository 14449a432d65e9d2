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

/** What the last window in which the adaptive policy found nothing to change was like. */
let settledActive: u32 = 0;
let settledCost: u32 = 0;
let randomState: u32 = 0x2545_f491;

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
  // The search is the policy's main cost, and would only come to the same result again.
  if (graph.active === settledActive && cost <= threshold && cost >= settledCost - settledCost / 4) return;
  planned.splitIdle();
  mergeToThreshold(threshold);
  const raisingThreshold = (threshold * RAISING_PERCENT) / 100;
  while (planned.splitCheapest(raisingThreshold));
  for (let round = 0; round < REFINEMENTS && refine(raisingThreshold); round++);
  settledActive = graph.active;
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
