import { tmpdir } from 'node:os';
import { expect, test } from 'vitest';
import { decodeText, readInputFile, readTextFile } from './index.js';

const text = 'name: café\nharts: 4\n';
const utf16 = (source) => Buffer.from(source, 'utf16le');

test.each([
  ['UTF-8 with a mark', Buffer.from(`\uFEFF${text}`)],
  ['UTF-16LE with a mark', utf16(`\uFEFF${text}`)],
  ['UTF-16BE with a mark', utf16(`\uFEFF${text}`).swap16()],
  ['UTF-16LE', utf16(text)],
  ['UTF-16BE', utf16(text).swap16()],
  ['CRLF and Ctrl-Z', Buffer.from(`${text.replaceAll('\n', '\r\n')}\x1a`)],
  ['CR', Buffer.from(text.replaceAll('\n', '\r'))],
])('%s reads as plain text', (_, bytes) => expect(decodeText(bytes, 'a.yaml')).toBe(text));

test('a legacy code page is refused by line, except in comments', () => {
  expect(() => decodeText(Buffer.from(`#\n${text}`, 'latin1'), 'a.yaml')).toThrow(
    'a.yaml:2: this line is not valid UTF-8',
  );
  expect(decodeText(Buffer.from('harts: 4 # café', 'latin1'), 'a.yaml')).toMatch(/^harts: 4 #/);
});

test('a file that cannot be read is named with the reason', () => {
  expect(() => readTextFile('absent.yaml', 'scenario')).toThrow('cannot read the scenario absent.yaml: no such file');
  expect(() => readTextFile(tmpdir(), 'scenario')).toThrow('it is a folder');
  expect(() => readInputFile(import.meta.filename, 'disk', 16)).toThrow('larger than the limit of 16 bytes');
});
