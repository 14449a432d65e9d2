import { expect, test } from 'vitest';
import { isInputError, unknownName } from './index.js';

test('an unknown name comes with the nearest valid one', () => {
  const error = unknownName('symbol', 'INSRT', ['digest', 'insert', 'main']);
  expect(isInputError(error)).toBe(true);
  expect(error.message).toBe('unknown symbol "INSRT"; did you mean "insert"?');
});

test('nothing is suggested where there are no names', () => {
  expect(unknownName('symbol', 'main', []).message).toBe('unknown symbol "main"');
});
