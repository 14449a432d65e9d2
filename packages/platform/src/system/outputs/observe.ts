import type { ConsoleOutput, Machine, Snapshot } from '../../machine/index.js';
import { joinBytes } from '../../support/index.js';
import type { Observation } from '../api/outputs.js';
import type { Scenario } from '../scenario/scenario.js';

export interface ResultRange {
  readonly start: number;
  readonly size: number;
}

export function observe(machine: Machine, { devices }: Scenario, ranges: readonly ResultRange[]): Observation {
  const disks: Record<string, Observation['disks'][string]> = {};
  const peers: Record<string, unknown> = {};
  for (const { name, type } of devices) {
    if (type === 'block') disks[name] = machine.diskChanges(name);
    else peers[name] = structuredClone(machine.peerState(name));
  }
  return {
    exitCode: machine.exitCode ?? null,
    console: machine.consoleOutput(),
    records: machine.traceRecords(),
    disks,
    peers,
    memory: ranges.map(({ start, size }) => machine.readMemory(start, size)?.slice() ?? new Uint8Array()),
  };
}

function joinConsoles(head: ConsoleOutput, tail: ConsoleOutput, from: number): ConsoleOutput {
  const cycles = new Float64Array(head.cycles.length + Math.max(tail.cycles.length - from, 0));
  cycles.set(head.cycles);
  cycles.set(tail.cycles.subarray(from), head.cycles.length);
  return {
    bytes: joinBytes([head.bytes, tail.bytes.subarray(from)]),
    harts: joinBytes([head.harts, tail.harts.subarray(from)]),
    cycles,
    dropped: Math.max(head.dropped, tail.dropped),
  };
}

/** Disks, peers and memory are state, so they end as the golden run's do. The console and the trace have a past. */
export function observeRejoined(machine: Machine, golden: Observation, snapshot: Snapshot): Observation {
  return {
    ...golden,
    console: joinConsoles(machine.consoleOutput(), golden.console, snapshot.consoleLength),
    records: [...machine.traceRecords(), ...golden.records.slice(snapshot.traceLength)],
  };
}
