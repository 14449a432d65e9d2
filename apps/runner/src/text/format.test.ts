import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { spreadsheetText } from '../export/rows.js';
import { parseQueueUrl } from '../queue/connection.js';
import { magnitude, percent, printable, shellCommand } from './format.js';
import { redact } from './redact.js';

test('a rare event never reads as 0% or 100%', () => {
  expect([0, 0.00002, 0.5, 0.99996, 1].map(percent)).toEqual(['0.0%', '0.002%', '50.0%', '99.996%', '100.0%']);
});

test('counts keep three digits', () => {
  expect([0.12345, 12.345, 123456.7, 3.414e12].map(magnitude)).toEqual(['0.123', '12.3', '123,457', '3.41×10¹²']);
});

test('text cannot drive a terminal', () => {
  expect(printable('é\x1b[2J\n\u202e')).toBe('é\\x1b[2J\\n\\u{202e}');
});

test('a shell splits a command into the words that went in', () => {
  const words = fc.sample(fc.string(), { seed: 1, numRuns: 300 });
  const output = execFileSync('sh', ['-c', shellCommand(['printf', '%s\\n', ...words])], { encoding: 'utf8' });
  expect(output.split('\n').slice(0, -1)).toEqual(words);
});

test.each(['=1+1', ' \n=A1', '+1', '-x', '@SUM(A1)', '\tx', "'quoted", '00012e45', '0042\n', '1/2', 'TRUE'])(
  'a spreadsheet keeps %j as text',
  (text) => {
    expect(spreadsheetText(text)).toBe(`'${text}`);
  },
);

test.each(['', 'digest b2c48faf\n', '0x80001000', 'reg,name=a0'])('%j needs no mark in a spreadsheet', (text) => {
  expect(spreadsheetText(text)).toBe(text);
});

test.each([
  'redis://:s3cret@h',
  'rediss://u:a@s3cret@h:1/2',
  'redis://:s3cret/x@h',
  'redis://u:s3cret#@h',
  'redis://h?password=s3cret',
])('no message shows the password of %s', (url) => {
  expect(redact(`unknown option '--qeue=${url}'`)).not.toContain('s3cret');
  let shown;
  try {
    shown = parseQueueUrl(url).name;
  } catch (error) {
    shown = error.message;
  }
  expect(shown).not.toContain('s3cret');
});
