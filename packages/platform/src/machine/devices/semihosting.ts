import type { Core } from '../core/core.js';
import type { Hart } from '../core/hart.js';
import { Ending, Word } from '../core/layout.js';
import { Mode } from '../isa/privileged.js';
import { virtualRead, virtualWrite } from '../memory/direct.js';
import type { Uart } from './uart.js';

const enum Call {
  Open = 0x01,
  Close,
  WriteCharacter,
  WriteString,
  Write,
  Read,
  ReadCharacter,
  IsError,
  IsTerminal,
  Seek,
  FileLength = 0x0c,
  Clock = 0x10,
  Time,
  Errno = 0x13,
  CommandLine = 0x15,
  HeapInfo,
  Exit = 0x18,
  ExitExtended = 0x20,
  Elapsed = 0x30,
  TickFrequency,
}
const enum Handle {
  Input = 1,
  Output,
  Error,
  Features,
}

/** `slli x0, x0, 0x1f` before the `ebreak`, and `srai x0, x0, 7` after it. */
const ENTRY_MARK = 0x01f0_1013;
const EXIT_MARK = 0x4070_5013;
const A0 = 10;
const A1 = 11;
const FAILED = -1;
const APPLICATION_EXIT = 0x2_0026;
const NO_SUCH_FILE = 2;
/** The magic number, then: exit codes are extended, and standard error can be opened. */
const FEATURES = Buffer.from('SHFB\x03', 'latin1');
const MAX_NAME_BYTES = 32;
/** A longer transfer is a short one, which callers must handle anyway. */
export const MAX_TRANSFER_BYTES = 1 << 16;
/** One instruction can print a whole transfer, so a flood would keep the host busy for hours. Output past this is dropped. */
export const MAX_WRITTEN_BYTES = 16 << 20;
const HEAP_INFO_BYTES = 16;

/** The console, exit codes and virtual time. The only files are `:tt` and `:semihosting-features`. */
export class Semihosting {
  state = { featuresRead: 0, written: 0 };

  constructor(
    private readonly core: Core,
    private readonly uart: Uart,
  ) {}

  /** False if the `ebreak` at the pc is an ordinary one. User mode has no semihosting, as on QEMU. */
  serve(hart: Hart): boolean {
    const { core } = this;
    const { words, id, cycle } = hart;
    if (words[Word.Privilege] === Mode.User) return false;
    const sequence = virtualRead(core, words[Word.Pc] - 4, 12);
    if (sequence?.readInt32LE(0) !== ENTRY_MARK || sequence.readInt32LE(8) !== EXIT_MARK) return false;
    core.observer?.registerRead?.(id, cycle, A0);
    core.observer?.registerRead?.(id, cycle, A1);
    words[A0] = this.call(words[A0], words[A1], cycle);
    core.observer?.registerWrite?.(id, cycle, A0);
    return true;
  }

  private call(call: number, parameter: number, cycle: number): number {
    const { core } = this;
    const { clockHz } = core.settings;
    const field = (index: number): number => virtualRead(core, parameter + index * 4, 4)?.readUInt32LE() ?? 0;
    switch (call) {
      case Call.Open:
        return this.open(field(0), field(1), field(2));
      case Call.Close:
        return field(0) >= Handle.Input && field(0) <= Handle.Features ? 0 : FAILED;
      case Call.WriteCharacter:
        return this.write(parameter, 1);
      case Call.WriteString:
        return this.writeString(parameter);
      case Call.Write:
        return field(0) === Handle.Output || field(0) === Handle.Error ? this.write(field(1), field(2)) : field(2);
      case Call.Read:
        return this.read(field(0), field(1), field(2));
      case Call.ReadCharacter:
        return this.uart.take(1)[0] ?? FAILED;
      case Call.IsError:
        return field(0) >>> 31;
      case Call.IsTerminal:
        return Number(field(0) >= Handle.Input && field(0) <= Handle.Error);
      case Call.Seek:
        if (field(0) !== Handle.Features) return FAILED;
        this.state.featuresRead = field(1);
        return 0;
      case Call.FileLength:
        return field(0) === Handle.Features ? FEATURES.length : 0;
      case Call.Clock:
        return Math.floor((cycle * 100) / clockHz);
      case Call.Time:
        return Math.floor(cycle / clockHz);
      case Call.Elapsed:
        return this.put(parameter, new Uint8Array(BigUint64Array.of(BigInt(cycle)).buffer));
      case Call.TickFrequency:
        return clockHz < 2 ** 31 ? clockHz : FAILED;
      case Call.Errno:
        return NO_SUCH_FILE;
      case Call.CommandLine:
        return this.put(field(0), new Uint8Array(1)) | this.put(parameter + 4, new Uint8Array(4));
      // Zeros tell the C library to use the heap and stack from its linker script.
      case Call.HeapInfo:
        return this.put(field(0), new Uint8Array(HEAP_INFO_BYTES));
      case Call.Exit:
        return this.exit(parameter, 0);
      case Call.ExitExtended:
        return this.exit(field(0), field(1));
      default:
        return FAILED;
    }
  }

  private open(address: number, mode: number, length: number): number {
    const name = length <= MAX_NAME_BYTES ? virtualRead(this.core, address, length)?.toString('latin1') : undefined;
    // The modes are those of fopen: four for reading, four for writing, four for appending.
    if (name === ':tt') return Math.min(Handle.Input + (mode >>> 2), Handle.Error);
    if (name !== ':semihosting-features' || mode > 1) return FAILED;
    this.state.featuresRead = 0;
    return Handle.Features;
  }

  /** Returns the number of bytes not written. */
  private write(address: number, length: number): number {
    if (this.state.written > MAX_WRITTEN_BYTES) return 0;
    const bytes = virtualRead(this.core, address, Math.min(length, MAX_TRANSFER_BYTES)) ?? [];
    for (const byte of bytes) this.core.outputs.print(byte);
    this.state.written += bytes.length;
    return length - bytes.length;
  }

  private writeString(address: number): number {
    let length = 0;
    if (this.state.written > MAX_WRITTEN_BYTES) return 0;
    while (length < MAX_TRANSFER_BYTES && virtualRead(this.core, address + length, 1)?.[0]) length++;
    return this.write(address, length);
  }

  /** Returns the number of bytes not read. */
  private read(handle: number, address: number, length: number): number {
    const { state } = this;
    const most = Math.min(length, MAX_TRANSFER_BYTES);
    if (handle !== Handle.Input && handle !== Handle.Features) return FAILED;
    const bytes =
      handle === Handle.Input ? this.uart.take(most) : FEATURES.subarray(state.featuresRead, state.featuresRead + most);
    if (handle === Handle.Features) state.featuresRead += bytes.length;
    return virtualWrite(this.core, address, bytes) ? length - bytes.length : length;
  }

  private put(address: number, bytes: Uint8Array): number {
    return virtualWrite(this.core, address, bytes) ? 0 : FAILED;
  }

  private exit(reason: number, code: number): number {
    this.core.end(Ending.Exit, reason === APPLICATION_EXIT ? code & 0xff : 1);
    return 0;
  }
}
