import { expect, test } from 'vitest';
import { isInputError, unknownName } from './index.js';

test('an unknown name comes with the nearest valid one', () => {
  const error = unknownName('symbol', 'INSRT', ['digest', 'insert', 'main']);
  expect(isInputError(error)).toBe(true);
  expect(error.message).toBe('unknown symbol "INSRT"; did you mean "insert"?');
});

test('a name like none of a few is answered with all of them', () => {
  expect(unknownName('kind', 'flip', ['reg', 'mem']).message).toBe('unknown kind "flip"; choose from reg, mem');
});

test('nothing is suggested where there are no names', () => {
  expect(unknownName('symbol', 'main', []).message).toBe('unknown symbol "main"');
});
