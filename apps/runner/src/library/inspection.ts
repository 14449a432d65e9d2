// `--trace` and `--gdb`, which `run` and `replay` share.
import { formatTrace, Timeline } from '@faultline/platform/faults';
import type { DebugSettings, RunResult, RunSettings } from '@faultline/platform/faults';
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

/** Performs a run, and writes its timeline if one is asked for. */
export function traced<Result extends RunResult>(
  system: System,
  { trace }: InspectionOptions,
  perform: (onStart?: RunSettings['onStart']) => Result,
): Result {
  if (trace === undefined) return perform();
  const timeline = new Timeline(system);
  const result = perform((machine) => timeline.attach(machine));
  writeOutput(trace, formatTrace(timeline, result));
  return result;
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
