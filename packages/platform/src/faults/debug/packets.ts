// The framing of the GDB remote protocol: `$data#checksum`. Text is Latin-1, so a character is a byte.

export const MAX_PACKET_BYTES = 0x4000;
export const INTERRUPT = '\x03';

function checksum(data: string): string {
  let sum = 0;
  for (let index = 0; index < data.length; index++) sum += data.charCodeAt(index);
  return (sum & 0xff).toString(16).padStart(2, '0');
}

export function frame(data: string): string {
  return `$${data}#${checksum(data)}`;
}

/** Cuts a stream into packets. `INTERRUPT` stands for itself, and undefined for a packet that came damaged. */
export class PacketReader {
  private buffer = '';

  *read(chunk: string): Generator<string | undefined> {
    this.buffer += chunk;
    while (this.buffer !== '') {
      if (this.buffer[0] !== '$') {
        if (this.buffer[0] === INTERRUPT) yield INTERRUPT;
        this.buffer = this.buffer.slice(1);
        continue;
      }
      const end = this.buffer.indexOf('#');
      if (end < 0 || this.buffer.length < end + 3) {
        if (this.buffer.length > 2 * MAX_PACKET_BYTES) this.buffer = '';
        return;
      }
      const [data, sum] = [this.buffer.slice(1, end), this.buffer.slice(end + 1, end + 3)];
      this.buffer = this.buffer.slice(end + 3);
      yield checksum(data) === sum.toLowerCase() ? data : undefined;
    }
  }
}

export function hexOfText(text: string): string {
  return Buffer.from(text).toString('hex');
}

export function hexOfWord(value: number): string {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32LE(value >>> 0);
  return bytes.toString('hex');
}

export function wordOfHex(hex: string): number | undefined {
  return /^[\da-f]{8}$/i.test(hex) ? Buffer.from(hex, 'hex').readUInt32LE() : undefined;
}
