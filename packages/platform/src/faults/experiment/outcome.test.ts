import { expect, test } from 'vitest';
import { classify } from './outcome.js';

const right = {
  verdicts: [],
  wrong: false,
  missing: false,
  lost: [],
  lossTolerated: true,
  probePassed: true,
  exitMatches: true,
  haltedByDetector: false,
};

test.each([
  ['masked', true, {}, {}],
  ['recovered', true, { alarmed: true }, {}],
  ['degraded', true, { alarmed: true }, { lost: ['a'] }],
  ['degraded', false, { alarmed: true }, { lost: ['a', 'b'], lossTolerated: false }],
  ['sdc', false, { alarmed: true }, { lost: ['a'], wrong: true }],
  ['sdc', false, {}, { missing: true }],
  ['stopped', false, {}, { haltedByDetector: true, exitMatches: false, missing: true }],
  ['crash', false, {}, { haltedByDetector: true, exitMatches: false, wrong: true }],
  ['crash', false, {}, { exitMatches: false }],
  ['crash', false, {}, { lost: ['a'], probePassed: false }],
  ['crash', false, { ending: 'reset' }, {}],
  ['hang', false, { ending: 'hang' }, { wrong: true }],
])('%s, survived %s, from %j and %j', (outcome, survived, run, facts) => {
  const evidence = { ending: 'exit', exitCode: 0, alarmed: false, ...run, judgement: { ...right, ...facts } };
  expect(classify(evidence)).toMatchObject({ outcome, survived });
});
