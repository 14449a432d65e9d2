import { describe, expect, test } from 'vitest';
import { Cause, RecordKind, RecordShift } from '../../../guest/abi/index.js';
import { compose } from '../scenario/compose.js';
import { readTarget } from '../scenario/target.js';
import { consoleOfText } from './console.js';
import { KernelJudge } from './judge-kernel.js';
import { findJudge } from './judges.js';

/** Each word is a sequence number and a letter, and perhaps `@cycle`. */
const lines = (words) =>
  (words.match(/\S+/g) ?? []).map((word) => ({
    domain: 'a',
    sequence: Number(word[0]),
    text: word[1],
    cycle: Number(word.slice(3)),
  }));

test.each([
  ['exact', '0a 1b 2c', 'right'],
  ['exact', '0a 1b', 'incomplete'],
  ['exact', '0a 1b 1b 2c', 'wrong'],
  ['exact', '0a 1b 2c 3d', 'wrong'],
  ['deduplicated', '0a 1b 0a 1b 2c', 'right'],
  ['deduplicated', '0a 1b 1x 2c', 'wrong'],
  ['deduplicated', '0a 2c', 'wrong'],
  ['replies', '2c 0a 2c 1b', 'right'],
  ['replies', '0a 2c', 'incomplete'],
  ['replies', '0b 1a 2c', 'wrong'],
  ['unordered', '0b 1a 2c', 'right'],
  ['unordered', '0b 1x', 'wrong'],
  ['none', '7x', 'right'],
])('%s judges "%s" as %s', (name, words, verdict) => {
  expect(findJudge({ name, options: {} }, []).judge(lines(words), lines('0a 1b 2c'), {}).verdict).toBe(verdict);
});

test.each([
  [{ slackCycles: 5 }, '0a@105 1b@255 1b@999', 'right'],
  [{ slackCycles: 5 }, '0a@100 1b@256', 'wrong'],
  [{ slackCycles: 5, periodCycles: 200 }, '0a@100 1b@305', 'right'],
  [{ slackCycles: 5, periodCycles: 200, startCycle: 99 }, '0a@100 1b@305', 'wrong'],
])('a deadline of %j judges "%s" as %s', (options, words, verdict) => {
  expect(
    findJudge({ name: 'deadline', options }, []).judge(lines(words), lines('0a@100 1b@250'), options).verdict,
  ).toBe(verdict);
});

describe('a whole run', () => {
  const [A, B, SPARE] = [0, 1, 2];
  const record = (kind, code, second = 0, privilege = 1) => ({
    hart: 0,
    cycle: 0,
    privilege,
    first: kind | (code << RecordShift.Code),
    second,
  });
  const lost = (id, privilege) => record(RecordKind.DomainLost, id, Cause.DomainTrap, privilege);
  const PROBE = '[probe 0] alive\n';
  const ALL = `[a 0] x\n[b 0] y\n[a 1] z\n${PROBE}`;
  const WITHOUT_Z = ALL.replace('[a 1] z\n', '');

  async function judged(text, records = [], mayLose = 1) {
    const domain = (name, more) => ({ name, program: 'platform/kmeans', ...more });
    const target = {
      mayLose,
      domains: [domain('a'), domain('b'), domain('spare', { output: 'a', start: false, awaited: false })],
    };
    const { scenario } = await compose(await readTarget(target, {}), {});
    const run = (text, records) => ({
      exitCode: 0,
      console: consoleOfText(text, scenario),
      records,
      disks: {},
      peers: {},
      memory: [],
    });
    return new KernelJudge(scenario, [], new Map()).judge(run(text, records), run(ALL, []));
  }

  test.each([
    [
      'another interleaving, log lines and a torn line are no failure',
      `[b 0] y\nkernel: hello\n[a 0] \x18\n${ALL}`,
      [],
      { wrong: false, missing: false },
    ],
    ['a wrong byte is wrong, even from a lost domain', ALL.replace('z', 'Z'), [lost(A)], { wrong: true }],
    ['a garbled line is wrong', `[q 0] x\n${ALL}`, [], { wrong: true }],
    ['output that stops in silence is missing', WITHOUT_Z, [], { missing: true, lost: [] }],
    [
      'output that stops with a known loss is not',
      WITHOUT_Z,
      [lost(A)],
      { missing: false, lost: ['a'], lossTolerated: true },
    ],
    [
      'a domain that gives up is lost',
      WITHOUT_Z,
      [record(RecordKind.DomainExited, A, 1)],
      { missing: false, lost: ['a'] },
    ],
    ['a domain cannot declare another lost', WITHOUT_Z, [lost(A, 0)], { missing: true, lost: [] }],
    [
      'a replica that finishes the work makes good the loss',
      `${WITHOUT_Z}[spare 1] z\n`,
      [lost(A), record(RecordKind.DomainCreated, SPARE)],
      { missing: false, lost: [] },
    ],
    ['the probe must speak', ALL.replace(PROBE, ''), [], { probePassed: false }],
  ])('%s', async (_, text, records, expected) => expect(await judged(text, records)).toMatchObject(expected));

  test('mayLose counts or names applications, and never covers them all', async () => {
    const tolerated = async (...args) => (await judged(...args)).lossTolerated;
    expect(await tolerated(WITHOUT_Z, [lost(A)], 0)).toBe(false);
    expect(await tolerated(WITHOUT_Z, [lost(A)], ['a'])).toBe(true);
    expect(await tolerated(WITHOUT_Z, [lost(A)], ['b'])).toBe(false);
    expect(await tolerated(PROBE, [lost(A), lost(B)], 5)).toBe(false);
  });
});
