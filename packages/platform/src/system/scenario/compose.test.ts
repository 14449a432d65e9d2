import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { scratchFolder } from '../../../../../testing/scratch.js';
import { isInputError } from '../../support/index.js';
import { buildImage } from '../index.js';
import { compose } from './compose.js';
import { readTarget } from './target.js';

const PLAIN = `machine:
  harts: 2
  ram: 67108864
limitCycles: 1000000
domains:
  - name: a
    program: platform/kmeans
    args: [31, b]
    awaited: true
  - name: b
    program: platform/kmeans
`;

async function resolved(content, name = 's.yaml', overrides = {}) {
  const environment = { ...overrides, cwd: scratchFolder({ [name]: content }) };
  return (await compose(await readTarget(name, environment), environment)).scenario;
}

const refusal = (content, overrides = {}) =>
  buildImage('s.yaml', { ...overrides, cwd: scratchFolder({ 's.yaml': content }) }).then(
    () => 'accepted',
    (error) => (isInputError(error) ? error.message : error),
  );

test('defaults are filled in, names become ids, and the probe comes last', async () => {
  const scenario = await resolved(PLAIN);
  expect(scenario).toMatchObject({ limitCycles: 1e6, mayLose: 0, machine: { harts: 2, ramBytes: 64 << 20, seed: 0 } });
  expect(scenario.domains).toMatchObject([
    { name: 'a', id: 0, args: [31, 1, 0, 0], harts: [0, 1], priority: 8, start: true, awaited: true },
    { name: 'b', id: 1 },
    { name: 'probe', id: 2, probe: true, start: false },
  ]);
});

test('overrides win over the file', async () => {
  const { machine, limitCycles } = await resolved(PLAIN, 's.yaml', {
    harts: '4',
    ram: '16M',
    seed: 9,
    limitCycles: '2e6',
  });
  expect([machine.harts, machine.ramBytes, machine.seed, limitCycles]).toEqual([4, 16 << 20, 9, 2e6]);
});

test.each([
  ['a byte-order mark and CRLF', `\uFEFF${PLAIN.replaceAll('\n', '\r\n')}`],
  ['UTF-16', Buffer.from(`\uFEFF${PLAIN}`, 'utf16le')],
  ['comments, blank lines and stray spaces', `---\n# mine\n\n${PLAIN.replaceAll('\n', '  # note\n\n')}`],
  [
    'numbers as people write them',
    PLAIN.replace('67108864', '64MiB').replace('1000000', '1_000_000').replace('31', '0X1F'),
  ],
  ['yes for true, and a key with no value', `${PLAIN.replace('true', 'Yes')}plugins:\n`],
  [
    'anchors and merges',
    PLAIN.replace('- name: a', '- <<: &shared { program: platform/kmeans }\n    name: a').replace(
      /program: \S+\n$/,
      '<<: *shared\n',
    ),
  ],
])('a file with %s means the same', async (_, content) => {
  expect(await resolved(content)).toEqual(await resolved(PLAIN));
});

test('JSON, indented with tabs, means the same', async () => {
  const value = (await import('yaml')).parse(PLAIN);
  expect(await resolved(JSON.stringify(value, null, '\t'), 'S.JSON')).toEqual(await resolved(PLAIN));
});

describe('a mistake is named with its file and line', () => {
  test.each([
    ['harts', 'hartz', 's.yaml:2: machine.hartz: unknown key "hartz"; did you mean "harts"?'],
    ['harts: 2', 'harts: 65', 's.yaml:2: machine.harts: 65 is outside the range of 1 to 64'],
    ['harts: 2', 'harts: 1,5', 's.yaml:2: machine.harts: expected a whole number such as 1_000 or 0x1f, but got "1,5"'],
    ['67108864', '2G', 's.yaml:3: machine.ram: 2 GiB is outside the range of 4 KiB to 1 GiB'],
    ['67108864', '5000', 's.yaml:3: machine.ram: 5000 bytes is not a multiple of 4 KiB'],
    ['    program: platform/kmeans\n', '', 's.yaml:6: domains[0].program: this key is missing'],
    [
      'kmeans',
      'kmean',
      's.yaml:7: domains[0].program: unknown program "platform/kmean"; did you mean "platform/kmeans"?',
    ],
    [
      'platform/kmeans',
      'main.c',
      's.yaml:7: domains[0].program: main.c is source code; compile it, and name the ELF file',
    ],
    ['31, b', '31, bb', 's.yaml:8: domains[0].args[1]: unknown domain of this instance "bb"; did you mean "b"?'],
    ['[31, b]', '31', 's.yaml:8: domains[0].args: expected a list, but got 31'],
    ['awaited: true', 'awaited: maybe', 's.yaml:9: domains[0].awaited: expected true or false, but got "maybe"'],
    [
      'awaited: true',
      'harts: [2]',
      's.yaml:9: domains[0].harts: there is no hart 2; its instance has 2, counted from 0',
    ],
    ['awaited: true', 'judge: exakt', 's.yaml:9: domains[0].judge: unknown judge "exakt"; did you mean "exact"?'],
    [
      'awaited: true',
      'judge: { nam: exact }',
      's.yaml:9: domains[0].judge.nam: unknown key "nam"; did you mean "name"?',
    ],
    ['awaited: true', 'judge: deadline', 's.yaml:9: domains[0].judge: the deadline judge needs the option slackCycles'],
    ['awaited: true', 'devices: [disk]', 's.yaml:9: domains[0].devices[0]: unknown device "disk"'],
    ['name: b', 'name: a', 's.yaml:10: domains[1].name: another domain or instance is named "a"'],
    ['name: b', 'name: idle', 's.yaml:10: domains[1].name: the name "idle" is reserved'],
    [
      'limitCycles: 1000000',
      'mayLose: [c]',
      's.yaml:4: mayLose[0]: unknown application or instance "c"; choose from a, b, probe, kernel',
    ],
    [
      'limitCycles: 1000000',
      'instances: [{ name: s, harts: 3 }]',
      's.yaml:4: instances: they have 3 harts between them, but the machine has 2',
    ],
    [
      'limitCycles: 1000000',
      'devices: [{ name: d, type: blok }]',
      's.yaml:4: devices[0].type: unknown value "blok"; did you mean "block"?',
    ],
    [
      'limitCycles: 1000000',
      'version: 2\nnovelty: 1',
      's.yaml:4: version: this release reads formats up to 1; upgrade @faultline/platform',
    ],
    ['limitCycles: 1000000', 'machine: {}', 's.yaml:4: Map keys must be unique'],
    ['  ram', '\tram', 's.yaml:3: Tabs are not allowed as indentation'],
    ['machine:', '```yaml\nmachine:', 's.yaml:1: a Markdown fence is no part of a scenario; remove it'],
    ['machine:', '// mine\nmachine:', 's.yaml:1: a comment starts with #'],
    [': 1000000', ':\u00a01000000', 's.yaml:4: this line has a no-break space; write an ordinary one'],
    [PLAIN, '# nothing\n', 's.yaml:1: the scenario is empty'],
    [PLAIN, 'version: 1\n', 's.yaml:1: a scenario needs either "domains" or "firmware"'],
  ])('%j as %j', async (right, wrong, message) => expect(await refusal(PLAIN.replace(right, wrong))).toBe(message));
});

test.each([
  ['size', `${PLAIN}#${'-'.repeat(1 << 20)}`, 'larger than the limit of 1 MiB'],
  ['nesting', `settings: ${'['.repeat(100_000)}`, 'limit of 32 levels'],
  ['entries', Array.from({ length: 50_000 }, (_, index) => `k${index}: 1\n`).join(''), 'limit of 4096 entries'],
  [
    'aliases',
    `a0: &a0 [x]\n${Array.from({ length: 40 }, (_, n) => `a${n + 1}: &a${n + 1} [*a${n}, *a${n}]\n`).join('')}`,
    'aliases expand beyond',
  ],
  ['an alias to itself', 'settings: &loop { again: *loop }', 'limit of 32 levels'],
])('beyond the limit on %s a file is refused', async (_, content, message) => {
  expect(await refusal(content)).toContain(message);
});

test('a target that does not exist is named, with the nearest one', async () => {
  await expect(buildImage('platform/smq')).rejects.toThrow(
    'unknown scenario "platform/smq"; did you mean "platform/smp"?',
  );
  await expect(buildImage('platfrom/smp')).rejects.toThrow('did you mean "platform"?');
  await expect(buildImage('absent.elf')).rejects.toThrow(/absent\.elf: no such file/);
});

test('any damage to a file gives a scenario or an input error', async () => {
  const edit = fc.tuple(
    fc.nat(PLAIN.length),
    fc.nat(6),
    fc.constantFrom('', ...'-:[]{}&*!|>"#\n ~', 'null', '1e9', '__proto__'),
  );
  await fc.assert(
    fc.asyncProperty(fc.array(edit, { maxLength: 3 }), async (edits) => {
      const text = edits.reduce((text, [at, cut, insert]) => text.slice(0, at) + insert + text.slice(at + cut), PLAIN);
      await resolved(text).catch((error) => expect(isInputError(error), String(error)).toBe(true));
    }),
    { seed: 1, numRuns: 300 },
  );
});
