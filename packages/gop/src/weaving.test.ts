import { expect, test } from 'vitest';
import { OPTIONS } from './options.js';
import { protection } from './weaving.js';

const DEFAULTS = Object.fromEntries(Object.entries(OPTIONS).map(([name, spec]) => [name, spec.default]));
const transform = (settings) => protection({ ...DEFAULTS, ...settings }, { domainNames: [] });

const watchdog = { name: 'Watchdog', owner: 'other' };
const timer = { name: 'Timer', owner: 'platform', descendants: [watchdog], holdsVtablePointer: true, fields: [] };

test.each([
  ['other/*', 1],
  ['other/Watchdog', 1],
  ['Watchdog', 1],
  ['other/*,!Timer', 0],
  ['platform/Watch*', 0],
])("a plugin's class brings its base in the platform along: %s gives it %i guards", (classes, guards) => {
  expect(transform({ classes }).weave(timer)).toHaveLength(guards);
});

test('both lists are checked against the classes of the program', () => {
  const warnings = [];
  transform({ classes: 'Timer,othr/*', raw: 'Tmer' }).begin([timer, watchdog], (message) => warnings.push(message));
  expect(warnings).toEqual([
    expect.stringContaining('"othr/*" in gop.classes'),
    expect.stringContaining('"Tmer" in gop.raw'),
  ]);
});
