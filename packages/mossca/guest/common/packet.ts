import { HeaderShift, MAX_PROCESSES, MAY_WAIT, type Operation, PACKET_WORDS, PacketWord } from '../abi/index';

const BYTE = 0xff;

export function header(operation: u32, object: u32, bytes: u32, process: u32): u32 {
  return operation | (object << HeaderShift.Object) | (bytes << HeaderShift.Bytes) | (process << HeaderShift.Process);
}

export function processOf(headerWord: u32): u32 {
  return (headerWord >> HeaderShift.Process) % MAX_PROCESSES;
}

export function bytesOf(headerWord: u32): u32 {
  return (headerWord >> HeaderShift.Bytes) & BYTE;
}

/** A request, which becomes its own answer. */
export class Packet {
  /** @raw */
  readonly words = array<u32>(PACKET_WORDS);

  get operation(): Operation {
    return (this.words[PacketWord.Header] & BYTE) as Operation;
  }

  get object(): u32 {
    return (this.words[PacketWord.Header] >> HeaderShift.Object) & BYTE;
  }

  get bytes(): u32 {
    return bytesOf(this.words[PacketWord.Header]);
  }

  get mayWait(): boolean {
    return (this.words[PacketWord.Header] & MAY_WAIT) !== 0;
  }

  get sequence(): u32 {
    return this.words[PacketWord.Sequence];
  }

  get argument(): u32 {
    return this.words[PacketWord.Argument];
  }

  get message(): Pointer<u32> {
    return fromAddress<Pointer<u32>>(locationOf(this.words[PacketWord.Message]));
  }

  setBytes(bytes: u32): void {
    const others = this.words[PacketWord.Header] & ~(BYTE << HeaderShift.Bytes);
    this.words[PacketWord.Header] = others | (bytes << HeaderShift.Bytes);
  }
}
