// The policy component. Once a period it reads the invocation counts, and moves the boundaries.

import { Csr, now, program, recordMeasurement, sleepUntil, ticks } from '@faultline/platform/guest/lib';
import { graph } from '../policy/graph';
import { changes, MPD, passThroughKernel, survey, takeSurvey } from '../policy/kernel-calls';
import { adapt, changeAtRandom, isNear, mergeAll, mergeToThreshold, planned } from '../policy/strategies';
import { Figure, Policy, Survey } from '../protocol';
import { withoutLowest } from '../sets';

const POLICY = option<u32>('mpd.policyNumber');
const PERIOD_MICROSECONDS = option<u32>('mpd.periodMicroseconds');
const EARLY_MICROSECONDS = PERIOD_MICROSECONDS / 4;
const KEEPS_BUDGET = POLICY === Policy.Adaptive || POLICY === Policy.MergeOnly;
const BUDGET_PERCENT = option<u32>('mpd.budgetPercent');
/** The policy aims below its budget, since no window is quite like the one before. */
const AIM_PERCENT = 85;
const CALIBRATIONS = 4;
/** The instructions of a capability's stub, the way into the kernel and the return stub. */
const STUB_CYCLES = 14;

/** What an invocation costs beyond the kernel's own paths: two passages through the kernel, and the stubs. */
function measureTrapCycles(): u32 {
  let least: u32 = 0xffff_ffff;
  for (let turn = 0; turn < CALIBRATIONS; turn++) {
    const start = csrRead(Csr.Cycle);
    passThroughKernel();
    const cycles = csrRead(Csr.Cycle) - start;
    if (cycles < least) least = cycles;
  }
  return 2 * least + STUB_CYCLES;
}

function reportWindow(windowCycles: u32, isolationCycles: u32): void {
  recordMeasurement(MPD, Figure.WindowCycles, windowCycles);
  recordMeasurement(MPD, Figure.Invocations, graph.invocations);
  recordMeasurement(MPD, Figure.KernelInvocations, graph.kernelInvocations);
  recordMeasurement(MPD, Figure.IsolationCycles, isolationCycles);
  let seen: u32 = 0;
  for (let index: u32 = 0; index < survey[Survey.Components]; index++) {
    const set = survey[Survey.Members + index];
    if (withoutLowest(set) !== 0 && (seen & set) === 0) recordMeasurement(MPD, Figure.Group, set);
    seen |= set;
  }
}

function decide(threshold: u32): void {
  if (POLICY === Policy.Isolated) return;
  if (POLICY === Policy.Random) return changeAtRandom();
  planned.read();
  if (POLICY === Policy.Merged) mergeAll();
  else if (POLICY === Policy.Stepwise) planned.mergeCostliest();
  else if (POLICY === Policy.MergeOnly) mergeToThreshold(threshold);
  else adapt(threshold);
  planned.apply();
}

/** How many invocations may cross a boundary in this many cycles. */
function thresholdFor(cycles: u32, invocationCycles: u32): u32 {
  return ((((cycles / 100) * BUDGET_PERCENT) / 100) * AIM_PERCENT) / invocationCycles;
}

/**
 * A window in which the load changed shows only a part of the new load, so what was planned from it may cost too much.
 * This looks at the beginning of the next, and only ever merges. Gives the cycles that it took.
 */
function lookEarly(time: u64, windowStart: u32, invocationCycles: u32): u32 {
  sleepUntil(time);
  const start = csrRead(Csr.Cycle);
  takeSurvey(true);
  graph.read();
  planned.read();
  mergeToThreshold(thresholdFor(start - windowStart, invocationCycles));
  planned.apply();
  return csrRead(Csr.Cycle) - start;
}

function main(): i32 {
  const trapCycles = measureTrapCycles();
  let invocationCycles = trapCycles;
  let windowStart = csrRead(Csr.Cycle);
  let isChanging = false;
  for (let time = now(); ;) {
    const activeBefore = graph.active;
    const invocationsBefore = graph.invocations;
    const earlyCycles: u32 = isChanging
      ? lookEarly(time + ticks(EARLY_MICROSECONDS), windowStart, invocationCycles) + trapCycles / 2
      : 0;
    time += ticks(PERIOD_MICROSECONDS);
    sleepUntil(time);
    const start = csrRead(Csr.Cycle);
    const windowCycles = start - windowStart;
    windowStart = start;
    takeSurvey();
    graph.read();
    const isolationCycles = survey[Survey.KernelCycles] + graph.kernelInvocations * trapCycles;
    // Buffers make some invocations dearer than others, so the price is that of the last window.
    if (graph.kernelInvocations > 0) invocationCycles = isolationCycles / graph.kernelInvocations;
    reportWindow(windowCycles, isolationCycles);

    const threshold = thresholdFor(windowCycles, invocationCycles);
    decide(threshold);
    const isSameLoad = (graph.active & ~activeBefore) === 0 && isNear(graph.invocations, invocationsBefore);
    isChanging = KEEPS_BUDGET && (!isSameLoad || changes.merges + changes.splits > 0);
    recordMeasurement(MPD, Figure.Merges, changes.merges);
    recordMeasurement(MPD, Figure.Splits, changes.splits);
    changes.reset();
    recordMeasurement(MPD, Figure.PolicyCycles, csrRead(Csr.Cycle) - start + trapCycles / 2 + earlyCycles);
  }
}

program.register(main);
