const LINE_BYTES = 176;
const LINE_FEED = 10;
const DIGITS = '0123456789abcdef';

/** A line of text being put together. What does not fit is dropped. */
export class Line {
  private count: u32 = 0;
  private readonly bytes = array<u8>(LINE_BYTES);

  get address(): u32 {
    return addressOf(this.bytes);
  }

  get length(): u32 {
    return this.count;
  }

  clear(): Line {
    this.count = 0;
    return this;
  }

  byte(value: u32): Line {
    const count = this.count;
    if (count < LINE_BYTES - 1) {
      this.bytes[count] = value;
      this.count = count + 1;
    }
    return this;
  }

  text(value: string): Line {
    for (let address = addressOf(value); load8(address) !== 0; address++) this.byte(load8(address));
    return this;
  }

  decimal(value: u32): Line {
    let unit: u32 = 1;
    while (value / unit >= 10) unit *= 10;
    for (; unit !== 0; unit /= 10) this.digit((value / unit) % 10);
    return this;
  }

  signed(value: i32): Line {
    return value < 0 ? this.text('-').decimal(-value) : this.decimal(value);
  }

  /** Eight digits. */
  hex(value: u32): Line {
    for (let shift = 28; shift >= 0; shift -= 4) this.digit((value >> shift) & 15);
    return this;
  }

  /** Adds the line feed, for which there is always room. */
  end(): Line {
    this.bytes[this.count++] = LINE_FEED;
    return this;
  }

  private digit(value: u32): void {
    this.byte(load8(addressOf(DIGITS) + value));
  }
}
