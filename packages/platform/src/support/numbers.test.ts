import { expect, test } from 'vitest';
import { formatSize, parseInteger, parseSize } from './index.js';

test.each([
  ['1_000_000', 1e6],
  [' 0X1F ', 31],
  ['0x8000_0000', 0x80000000],
  ['0b101', 5],
  ['010', 10],
  ['-3', -3],
  ['-0', 0],
  ['2.5e6', 2_500_000],
  ...['', '1.5', '1,000', '_1', '1__0', '0x', '12abc', '1e400', '9007199254740993'].map((text) => [text, undefined]),
])('the integer "%s" is %s', (text, value) => expect(parseInteger(text)).toBe(value));

test.each([
  ...['64M', '64MiB', '64 mb', '65_536K', '0x4000000', '67108864 B'].map((text) => [text, 64 << 20]),
  ['1.5G', 1.5 * 2 ** 30],
  ['0x1b', 27],
  ...['M', '-1M', '64T', '0.3K', '1,5M'].map((text) => [text, undefined]),
])('the size "%s" is %s', (text, bytes) => expect(parseSize(text)).toBe(bytes));

test('sizes are written exactly', () => {
  expect([0, 1000, 1536 << 10, 2 ** 31].map(formatSize)).toEqual(['0 bytes', '1000 bytes', '1536 KiB', '2 GiB']);
});
