import type { Machine } from '@faultline/platform/machine';
import type { System, SystemEvent } from '@faultline/platform/system';
import { type PolicyWindow, policyWindows } from '../metrics.js';
import type { WebState } from '../web/peer.js';
import { WEB_COMPONENTS } from '../web/scenario.js';

const LIMIT_CYCLES = 2_000_000_000;

export interface WebRun {
  readonly machine: Machine;
  readonly peer: WebState;
  readonly events: readonly SystemEvent[];
  readonly windows: readonly PolicyWindow[];
}

/** A fault-free run of the web server, which must answer every request rightly. */
export function runWeb(system: System, machine = system.createMachine()): WebRun {
  system.run(machine, { untilCycle: LIMIT_CYCLES });
  const peer = machine.peerState('net') as WebState;
  if (machine.exitCode !== 0 || peer.wrongReplies > 0 || peer.answered < peer.taken) {
    throw new Error(`the web server failed with no fault: ${peer.answered} right replies, ${peer.wrongReplies} wrong`);
  }
  const events = system.events(machine.traceRecords());
  return { machine, peer, events, windows: policyWindows(events, () => WEB_COMPONENTS) };
}

/**
 * For each workload, the windows in which the policy had adapted to it. That leaves out the window in which it began,
 * and the first whole one, from which the policy learns of it.
 */
export function settledWindows({ peer, windows }: WebRun): PolicyWindow[][] {
  return peer.workloadEnds.map((end, index) => {
    const start = peer.workloadEnds[index - 1] ?? peer.startCycle;
    return windows.filter(({ endCycle, cycles }) => endCycle - cycles >= start && endCycle <= end).slice(1);
  });
}
