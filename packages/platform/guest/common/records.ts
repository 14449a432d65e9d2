import { RecordKind, RecordShift, type Scope } from '../abi/index';

/** The reporter of what the monitor and kernel record. A plugin is `option<u32>('<name>.id')`. */
export const PLATFORM = 0;

/** @inline */
export function record(kind: RecordKind, scope: u32, reporter: u32, code: u32, detail: u32): void {
  const source = (scope << RecordShift.Scope) | (reporter << RecordShift.Reporter);
  trace(kind | source | (code << RecordShift.Code), detail);
}

/** @inline */
export function recordStep(scope: Scope, reporter: u32, step: u32, detail: u32 = 0): void {
  record(RecordKind.Step, scope, reporter, step, detail);
}

/** @inline */
export function recordMeasurement(reporter: u32, figure: u32, value: u32): void {
  record(RecordKind.Measurement, 0, reporter, figure, value);
}
