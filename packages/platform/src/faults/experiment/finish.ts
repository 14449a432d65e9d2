import type { Machine } from '../../machine/index.js';
import type { System, SystemStop } from '../../system/index.js';
import { tryToProveEndless } from './endless.js';
import type { Ending } from './outcome.js';

const LEAST_PROOF_GAP_CYCLES = 2048;

/** Undefined for a stop from which the run goes on. */
export function endingOf({ reason }: SystemStop): Ending | undefined {
  if (reason === 'endless') return 'hang';
  return reason === 'exit' || reason === 'end' || reason === 'detected' || reason === 'reset' ? reason : undefined;
}

/**
 * Runs to the end or the limit. From `suspectCycle` on it tries to prove an endless loop, at growing gaps, so that
 * failed proofs cost little.
 */
export function finishRun(system: System, machine: Machine, limitCycles: number, suspectCycle: number): Ending {
  // Firmware that ends at a cycle count ends well even from an endless loop.
  const mayHang = system.scenario.firmware?.end.cycles === undefined;
  let untilCycle = mayHang ? suspectCycle : limitCycles;
  for (let gap = Math.max(suspectCycle / 2, LEAST_PROOF_GAP_CYCLES); ; gap *= 4) {
    untilCycle = Math.min(Math.ceil(untilCycle), limitCycles);
    const ending = endingOf(system.run(machine, { untilCycle }));
    if (ending || untilCycle === limitCycles) return ending ?? 'hang';
    const stop = tryToProveEndless(system, machine, limitCycles);
    const proven = stop && endingOf(stop);
    if (proven) return proven;
    untilCycle = machine.cycle + gap;
  }
}
