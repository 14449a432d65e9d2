const INTEGER = /^([+-]?)(0x[\da-f]+(?:_[\da-f]+)*|0b[01]+(?:_[01]+)*|0o[0-7]+(?:_[0-7]+)*|\d+(?:_\d+)*)$/i;
const SCIENTIFIC = /^[+-]?\d+(?:\.\d+)?e\+?\d+$/i;
const SIZE = /^(.*?)\s*([kmg])(?:i?b)?$/i;
const UNITS = ['K', 'M', 'G'];
const KIBI = 1024;

/** A whole number such as `1_000_000`, `0X1F`, `0b101`, `-3` or `2e6`; `undefined` for anything else or beyond 2⁵³. */
export function parseInteger(text: string): number | undefined {
  const trimmed = text.trim();
  const match = INTEGER.exec(trimmed);
  let value = NaN;
  if (match) value = Number(match[2].replaceAll('_', '')) * (match[1] === '-' ? -1 : 1);
  else if (SCIENTIFIC.test(trimmed)) value = Number(trimmed);
  return Number.isSafeInteger(value) ? value + 0 : undefined;
}

/** A number of bytes such as `4096`, `64M`, `64 MiB` or `1.5G`. As in QEMU, every unit is a power of 1024, `MB` too. */
export function parseSize(text: string): number | undefined {
  const trimmed = text.trim();
  const [, digits, unit] = SIZE.exec(trimmed) ?? [];
  let bytes: number | undefined;
  if (unit === undefined) bytes = parseInteger(trimmed) ?? parseInteger(trimmed.replace(/\s*b$/i, ''));
  else {
    const count = /^\d+\.\d+$/.test(digits) ? Number(digits) : (parseInteger(digits) ?? NaN);
    bytes = count * KIBI ** (UNITS.indexOf(unit.toUpperCase()) + 1);
  }
  return bytes !== undefined && Number.isSafeInteger(bytes) && bytes >= 0 ? bytes : undefined;
}

/** The exact size in the largest unit that divides it, as in `64 MiB`. */
export function formatSize(bytes: number): string {
  const unit = UNITS.findLastIndex((_, index) => bytes > 0 && bytes % KIBI ** (index + 1) === 0);
  return unit < 0 ? `${bytes} bytes` : `${bytes / KIBI ** (unit + 1)} ${UNITS[unit]}iB`;
}

/** An address or word, as in `0x80001000`. */
export function hex32(value: number): string {
  return `0x${(value >>> 0).toString(16).padStart(8, '0')}`;
}

/** The first multiple of `alignment` from `value` on. Exact beyond 32 bits. */
export function alignUp(value: number, alignment: number): number {
  return Math.ceil(value / alignment) * alignment;
}
