import { Hypercall, type Status } from '../abi/index';
import { Line } from '../common/line';

let sequence: u32 = 0;

/** Puts out one line of at most `MAX_OUTPUT_BYTES`. Lines are numbered, so threads take turns if order matters. */
export function printLine(line: Line): Status {
  const number = atomicAdd(locationOf(sequence), 1);
  return environmentCall(Hypercall.Output, 0, line.address, line.length, number) as Status;
}

export function print(text: string): void {
  printLine(onStack(new Line()).text(text));
}

/** As in `digest 0badcafe`. */
export function report(label: string, value: u32): void {
  printLine(onStack(new Line()).text(label).text(' ').hex(value));
}

/** As in `result -3`. */
export function reportDecimal(label: string, value: i32): void {
  printLine(onStack(new Line()).text(label).text(' ').signed(value));
}
