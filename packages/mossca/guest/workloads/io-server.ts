// The I/O server of a field bus. Each line belongs to one client. The device's jitter never reaches a client, and the
// network's never reaches the device: an input is handed over when the slowest conversion would be over, and an output
// is held until the time that its client asked for.

import { program } from '@faultline/platform/guest/lib';
import {
  ClientWord,
  CONVERSION_MICROSECONDS,
  FIELD_BUS_LINES,
  LINE_BYTES,
  LineRegister,
  TICKS_PER_MICROSECOND,
  USER_DEVICES,
} from '../abi/index';
import { clientAt } from '../server/access';
import { Operation, ReturnCode, Server, type Waiter } from '../server/index';

const NEVER = 0xffff_ffff;

class Line {
  /** @raw */
  reader: Waiter | null = null;
  /** @raw */
  inputDue: u32 = NEVER;
  /** @raw */
  output: u32 = 0;
  /** @raw */
  outputDue: u32 = NEVER;
  readonly registers: u32;

  constructor(index: u32) {
    this.registers = USER_DEVICES + index * LINE_BYTES;
  }
}

class IoServer extends Server {
  private readonly lines = objects(FIELD_BUS_LINES, (index) => new Line(index));
  private nextDue: u32 = NEVER;

  protected execute(waiter: Waiter): ReturnCode {
    const packet = waiter.packet;
    const own = clientAt(waiter.owner)[packet.operation === Operation.Input ? ClientWord.Inputs : ClientWord.Outputs];
    if (packet.object >= FIELD_BUS_LINES || ((own >> packet.object) & 1) === 0) return ReturnCode.InvalidConfig;
    const line = this.lines[packet.object];
    if (packet.operation === Operation.Input) return this.startInput(line, waiter);
    if (packet.operation !== Operation.Output) return ReturnCode.InvalidParam;
    const time = packet.message[1];
    line.output = packet.message[0];
    line.outputDue = time;
    this.expect(time);
    packet.setBytes(0);
    return time !== 0 && time < this.slotEnd ? ReturnCode.TimedOut : ReturnCode.NoError;
  }

  /** Outputs first and by line, so that nothing but an output on a lower line comes between one and its time. */
  protected override beginSlot(start: u32): void {
    if (start < this.nextDue) return;
    this.nextDue = NEVER;
    for (const line of this.lines) {
      if (line.outputDue > start) continue;
      if (this.isServing) store32(line.registers + LineRegister.Output, line.output);
      line.outputDue = NEVER;
    }
    for (const line of this.lines) {
      if (line.inputDue <= start) this.finishInput(line);
      this.expect(line.inputDue < line.outputDue ? line.inputDue : line.outputDue);
    }
  }

  protected override withdraw(waiter: Waiter): void {
    const line = this.lines[waiter.packet.object];
    if (line.reader === waiter) line.reader = null;
  }

  /** The log does not say which conversions were finished, so all are done again. A client ignores a second answer. */
  protected override takeOver(): void {
    for (const line of this.lines) {
      if (line.reader !== null) this.convert(line);
    }
  }

  private startInput(line: Line, waiter: Waiter): ReturnCode {
    if (line.inputDue !== NEVER && line.reader !== null) return ReturnCode.NotAvailable;
    // A replica cannot tell whether the earlier reader has been answered. If not, it must not wait for ever.
    const earlier = line.reader;
    if (earlier !== null) earlier.result = ReturnCode.NotAvailable;
    line.reader = waiter;
    if (this.isServing) this.convert(line);
    return ReturnCode.Pending;
  }

  private convert(line: Line): void {
    store32(line.registers + LineRegister.Convert, 1);
    line.inputDue = this.slotEnd + CONVERSION_MICROSECONDS * TICKS_PER_MICROSECOND;
    this.expect(line.inputDue);
  }

  private finishInput(line: Line): void {
    const reader = line.reader;
    if (reader !== null && load32(line.registers + LineRegister.Convert) === 0) return;
    line.reader = null;
    line.inputDue = NEVER;
    if (reader === null) return;
    reader.packet.message[0] = load32(line.registers + LineRegister.Input);
    reader.packet.message[1] = load32(line.registers + LineRegister.Sample);
    reader.packet.setBytes(8);
    this.resume(reader, ReturnCode.NoError);
  }

  private expect(due: u32): void {
    if (due < this.nextDue) this.nextDue = due;
  }
}

const server = new IoServer();

function main(): i32 {
  return server.run();
}

program.register(main);
