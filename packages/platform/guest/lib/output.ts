import { Hypercall, type Status } from '../abi/index';
import { Line } from '../common/line';

let sequence: u32 = 0;

/** A line over `MAX_OUTPUT_BYTES` is `Invalid`. Lines are numbered, so threads take turns if order matters. */
export function printLine(line: Line): Status {
  const number = atomicAdd(locationOf(sequence), 1);
  return environmentCall(Hypercall.Output, 0, line.address, line.length, number) as Status;
}

export function print(text: string): Status {
  return printLine(onStack(new Line()).text(text));
}

/** As in `digest 0badcafe`. */
export function report(label: string, value: u32): Status {
  return printLine(onStack(new Line()).text(label).text(' ').hex(value));
}

/** As in `result -3`. */
export function reportDecimal(label: string, value: i32): Status {
  return printLine(onStack(new Line()).text(label).text(' ').signed(value));
}
