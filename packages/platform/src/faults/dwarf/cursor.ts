const decoder = new TextDecoder();

/** Reads little-endian DWARF data. Reading beyond the end throws a `RangeError`. */
export class Cursor {
  constructor(
    private readonly bytes: Uint8Array,
    private offset = 0,
  ) {}

  get done(): boolean {
    return this.offset >= this.bytes.length;
  }

  /** The next `length` bytes, as a cursor of their own. */
  take(length: number): Cursor {
    if (!(length <= this.bytes.length - this.offset)) throw new RangeError('truncated DWARF data');
    this.offset += length;
    return new Cursor(this.bytes.subarray(this.offset - length, this.offset));
  }

  byte(): number {
    if (this.done) throw new RangeError('truncated DWARF data');
    return this.bytes[this.offset++];
  }

  unsigned(size: number): number {
    let value = 0;
    for (let index = 0; index < size; index++) value += this.byte() * 256 ** index;
    return value;
  }

  leb(signed = false): number {
    let value = 0;
    for (let scale = 1; ; scale *= 0x80) {
      const byte = this.byte();
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return signed && byte & 0x40 ? value - scale * 0x80 : value;
    }
  }

  text(): string {
    const start = this.offset;
    while (this.byte() !== 0);
    return decoder.decode(this.bytes.subarray(start, this.offset - 1));
  }
}
