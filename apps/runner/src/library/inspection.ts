// `--trace`, `--gdb` and `--check-fences`, which `run` and `replay` share.
import { formatTrace, Timeline } from '@faultline/platform/faults';
import type { DebugSettings, RunResult, RunSettings } from '@faultline/platform/faults';
import type { Machine } from '@faultline/platform/machine';
import { hex32 } from '@faultline/platform/support';
import type { System } from '@faultline/platform/system';
import { writeOutput } from '../export/output-file.js';

export interface InspectionOptions extends Pick<RunSettings, 'engine'> {
  /** The file for a timeline that Perfetto opens. */
  readonly trace?: string;
  /** The port on loopback on which to wait for gdb; 0 picks a free one. */
  readonly gdb?: number;
  readonly onListening?: (port: number) => void;
  readonly onNote?: (message: string) => void;
}

/** One for each instruction that used such a mapping. */
function fenceWarnings({ symbols }: System, machine: Machine): string[] {
  const firsts = new Map(
    machine
      .staleMappings()
      .toReversed()
      .map((use) => [use.pc, use]),
  );
  return [...firsts.values()]
    .sort((a, b) => a.cycle - b.cycle)
    .map(
      ({ hart, cycle, pc, address }) =>
        `hart ${hart} used ${hex32(address)} at ${symbols.describe(pc, hart)} (cycle ${cycle}) after its mapping changed with no sfence.vma`,
    );
}

/** Performs a run, with its timeline and the findings of the fence checker where they are asked for. */
export function inspected<Result extends RunResult>(
  system: System,
  { trace }: InspectionOptions,
  perform: (onStart?: RunSettings['onStart']) => Result,
): Result {
  // A run that nobody watches may start from a checkpoint.
  if (trace === undefined && !system.scenario.machine.checkFences) return perform();
  const timeline = new Timeline(system);
  let watched: Machine | undefined;
  const result = perform((machine) => {
    watched = machine;
    if (trace !== undefined) timeline.attach(machine);
  });
  if (trace !== undefined) writeOutput(trace, formatTrace(timeline, result));
  return { ...result, warnings: [...result.warnings, ...(watched ? fenceWarnings(system, watched) : [])] };
}

export function debugSettings(port: number, { engine, onListening, onNote }: InspectionOptions): DebugSettings {
  return {
    port,
    engine,
    onListening(chosen) {
      onNote?.(`waiting for gdb: target remote 127.0.0.1:${chosen}`);
      onListening?.(chosen);
    },
  };
}
