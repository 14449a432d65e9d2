import { expect, test } from 'vitest';
import { Selection } from './selection.js';

const inKernel = (name: string, home = 'platform') => ({ name, home, inKernel: true });

test('the last entry that matches decides, with its code', () => {
  const selection = new Selection('classes', 'platform/*, !*Queue  Run*:tmr,');
  expect(selection.find(inKernel('Thread'))).toMatchObject({ excludes: false, code: undefined });
  expect(selection.includes(inKernel('WaitQueue'))).toBe(false);
  expect(selection.find(inKernel('RunQueue'))).toMatchObject({ excludes: false, code: 'tmr' });
  expect(selection.find(inKernel('Heartbeat', 'other'))).toBeUndefined();
});

test('the parts of a wildcard do not overlap', () => {
  const selection = new Selection('classes', 'Ab*bA*A');
  expect(['AbA', 'AbbA', 'AbbAA', 'AbxbAyA'].map((name) => selection.includes(inKernel(name)))).toEqual([
    false,
    false,
    true,
    true,
  ]);
});

test('only an entry with a domain reaches into it', () => {
  expect(new Selection('classes', '*').includes({ name: 'Counter', home: 'app', inKernel: false })).toBe(false);
  expect(['app1', 'web'].map((domain) => new Selection('classes', 'app*/C').reachesDomain(domain))).toEqual([
    true,
    false,
  ]);
});

test('an entry that has no effect gets a warning', () => {
  const classes = [inKernel('Thread'), inKernel('Turns', 'watcher')];
  const selection = new Selection('classes', 'Thread,watcher/*,platfrom/*,platform/Turns,!Tread,Q*,app/C,app*/C');
  expect(selection.warnings(classes, (home) => home !== 'app')).toEqual(
    ['platfrom/*', 'platform/Turns', '!Tread', 'Q*'].map(
      (entry) => `"${entry}" in classes matches none of the classes of platform, watcher`,
    ),
  );
});
