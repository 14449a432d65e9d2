import type { Firmware } from '../api/firmware.js';
import type { Core } from '../core/core.js';
import { Ending, PAGE_BITS } from '../core/layout.js';
import { deviceRead, deviceWrite } from '../memory/direct.js';
import { NOT_MEMORY } from '../memory/physical.js';
import { MAX_TRANSFER_BYTES, MAX_WRITTEN_BYTES } from './semihosting.js';
import type { Uart } from './uart.js';

/** The top 16 bits of a request: a device and its command. */
const enum Request {
  System = 0x0000,
  ReadCharacter = 0x0100,
  WriteCharacter = 0x0101,
}
const enum SystemCall {
  Write = 64,
  Exit = 93,
}
const NOT_IMPLEMENTED = -38;
const MAILBOX_BYTES = 8;
/** A 32-bit hart writes a request in two stores, in either order, or writes only the low half. */
const SETTLE_CYCLES = 32;
const CHARACTER_VALID = 0x100;
const MAX_EXIT_CODE = 0xffff;

/** Where the firmware loads a symbol, if that is RAM. */
function mailboxOf(core: Core, firmware: Firmware, name: string): number | undefined {
  const address = firmware.symbols.find(name)?.address;
  if (address === undefined) return undefined;
  const segment = firmware.segments.find(
    (each) => address >= each.virtualAddress && address < each.virtualAddress + each.memorySize,
  );
  const loaded = segment ? address - segment.virtualAddress + segment.physicalAddress : address;
  return [address, loaded].find((place) => core.memory.hostOf(place, MAILBOX_BYTES, true) !== NOT_MEMORY);
}

/** The host interface of Spike and the riscv-tests: two mailboxes in RAM, named `tohost` and `fromhost`. */
export class Htif {
  /** `halves` has a bit for each half of `tohost` that has been written since the last request. */
  state = { halves: 0, written: 0 };
  private readonly host: number;
  private readonly target: number;

  private constructor(
    private readonly core: Core,
    private readonly uart: Uart,
    private readonly tohost: number,
    private readonly fromhost: number | undefined,
  ) {
    this.host = core.memory.hostOf(tohost, MAILBOX_BYTES);
    this.target = core.events.addTarget(() => this.serve());
  }

  static of(core: Core, firmware: Firmware, uart: Uart): Htif | undefined {
    const tohost = mailboxOf(core, firmware, 'tohost');
    return tohost === undefined ? undefined : new Htif(core, uart, tohost, mailboxOf(core, firmware, 'fromhost'));
  }

  guards(page: number): boolean {
    return page === this.host >>> PAGE_BITS || page === (this.host + MAILBOX_BYTES - 1) >>> PAGE_BITS;
  }

  written(host: number, size: number): void {
    if (host + size <= this.host || host >= this.host + MAILBOX_BYTES) return;
    const { events, current } = this.core;
    this.state.halves |= host < this.host + 4 ? 1 : 2;
    events.cancel(this.target);
    events.schedule(this.target, current, current.cycle + (this.state.halves === 3 ? 1 : SETTLE_CYCLES), null);
  }

  private serve(): void {
    const { core } = this;
    const [low, high] = this.readWords(this.tohost, 2);
    this.state.halves = 0;
    if (low === 0 && high === 0) return;
    deviceWrite(core, this.tohost, new Uint8Array(MAILBOX_BYTES));
    const request = high >>> 16;
    if (request === Request.System && low & 1) core.end(Ending.Exit, Math.min(low >>> 1, MAX_EXIT_CODE));
    else if (request === Request.System) this.systemCall(low);
    else if (request === Request.WriteCharacter) {
      core.outputs.print(low & 0xff);
      this.reply(request, CHARACTER_VALID | (low & 0xff));
    } else if (request === Request.ReadCharacter) {
      for (const byte of this.uart.take(1)) this.reply(request, CHARACTER_VALID | byte);
    }
  }

  /** The block holds 64-bit words: the call's number, then its arguments. The result replaces the number. */
  private systemCall(block: number): void {
    const { core } = this;
    const [call, , first, , second, , third] = this.readWords(block, 8);
    let result = NOT_IMPLEMENTED;
    if (call === SystemCall.Exit) core.end(Ending.Exit, Math.min(first, MAX_EXIT_CODE));
    if (call === SystemCall.Write && this.state.written > MAX_WRITTEN_BYTES) result = third;
    else if (call === SystemCall.Write) {
      const bytes = deviceRead(core, second, Math.min(third, MAX_TRANSFER_BYTES)) ?? [];
      for (const byte of bytes) core.outputs.print(byte);
      this.state.written += bytes.length;
      result = bytes.length;
    }
    deviceWrite(core, block, new Uint8Array(Int32Array.of(result, result >> 31).buffer));
    this.reply(Request.System, 1);
  }

  private readWords(address: number, count: number): Uint32Array {
    return new Uint32Array((deviceRead(this.core, address, count * 4) ?? new Uint8Array(count * 4)).buffer);
  }

  private reply(request: number, payload: number): void {
    if (this.fromhost !== undefined)
      deviceWrite(this.core, this.fromhost, new Uint8Array(Uint32Array.of(payload, request << 16).buffer));
  }
}
