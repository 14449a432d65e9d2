import { describe, expect, test } from 'vitest';
import { type Code, redundancyWords } from '../src/codes.js';
import { Bare, loadBare } from './bare.js';

const CORRECTING: Code[] = ['tmr', 'crc-copy', 'sum-copy', 'hamming'];
const sources = await loadBare();

/** The account with its guards, and the class's static field with its own. */
function makeSubject(code: Code, settings: object) {
  const bare = new Bare(sources, { code, ...settings });
  const account = bare.symbol('account');
  const [opened, staticGuard] = [bare.symbol('Account.opened'), bare.symbol('Account.guard')];
  const parts = [
    { start: account.address, words: bare.offsetOf('Account', 'guard') / 4 },
    { start: account.address + bare.offsetOf('Account', 'owner'), words: 2 },
    { start: opened.address, words: (staticGuard.address - opened.address) / 4 },
  ].map(({ start, words }) => ({ start, words, coded: words + redundancyWords(code, words) }));
  // Each part is its data, its redundancy and its counter; the dirty flag and version follow.
  const contents = () => parts.flatMap(({ start, coded }) => bare.words(start, coded + 1));
  const digest = () => bare.call('digest', account.address);
  return { bare, parts, contents, digest, address: account.address, snapshot: bare.machine.snapshot() };
}

const subjects = new Map<string, ReturnType<typeof makeSubject>>();

/** Freshly constructed, and compiled once. */
function subjectOf(code: Code, settings = {}) {
  const key = JSON.stringify([code, settings]);
  const subject = subjects.get(key) ?? makeSubject(code, settings);
  subjects.set(key, subject);
  subject.bare.machine.restore(subject.snapshot);
  return subject;
}

test('without protection a flip changes the result', () => {
  const bare = new Bare(sources, { classes: '' });
  const { address } = bare.symbol('account');
  const right = bare.call('digest', address);
  bare.machine.flipBit(address + bare.offsetOf('Account', 'total'), 3);
  expect(bare.call('digest', address)).not.toBe(right);
});

describe.for(CORRECTING)('%s', (code) => {
  const { bare, parts, contents, digest, address, snapshot } = subjectOf(code);
  const [right, pristine] = [digest(), contents()];

  test('corrects every single flip in an idle object', () => {
    for (const { start, words, coded } of parts) {
      for (let bit = 0; bit < 32 * (coded + 1); bit++) {
        bare.machine.restore(snapshot);
        bare.machine.flipBit(start, bit);
        const result = digest();
        // A check reads no more of the copies than it needs. The rest is found by scrubbing, or overwritten.
        if (bit >= 32 * words) bare.call('scrub');
        const found = [result, contents(), bare.variable('corrected'), bare.variable('uncorrectable')];
        expect(`bit ${bit}: ${found}`).toBe(`bit ${bit}: ${[right, pristine, 1, 0]}`);
      }
    }
  });

  test('is not harmed by a flip in the dirty flag or the version, and the next write clears it', () => {
    const [{ start, coded }] = parts;
    for (let bit = 0; bit < 64; bit++) {
      bare.machine.restore(snapshot);
      bare.machine.flipBit(start + 4 * (coded + 1), bit);
      expect(digest()).toBe(right);
      bare.call('change', address, 77);
      const changed = digest();
      bare.machine.flipBit(start + 8, 0);
      expect([digest(), bare.variable('corrected')]).toEqual([changed, 1]);
    }
  });

  test('stays valid under differential updates of words, halves and bytes', () => {
    const [recomputing, differential] = [subjectOf(code), subjectOf(code, { differential: true })].map((subject) => {
      for (const value of [1, 0xffff_ffff, 0x1234_5678, 6]) subject.bare.call('change', subject.address, value);
      subject.bare.call('scrub');
      return [subject.digest(), subject.bare.variable('corrected'), subject.bare.variable('uncorrectable')];
    });
    expect(differential).toEqual(recomputing);
    expect(differential.slice(1)).toEqual([0, 0]);
  });
});

test.for(['tmr', 'sum-copy'] as const)(
  'with %s, checks by word correct every flip in what is read, in less time',
  (code) => {
    const whole = subjectOf(code);
    const { bare, parts, digest, address, snapshot } = subjectOf(code, { largeWords: 0 });
    const right = whole.digest();
    whole.bare.call('change', whole.address, 7);
    const changed = whole.digest();
    for (const { start, words } of parts) {
      for (let bit = 0; bit < 32 * words; bit++) {
        bare.machine.restore(snapshot);
        bare.machine.flipBit(start, bit);
        const result = digest();
        // Nothing reads the padding, but a writer's check does.
        bare.call('change', address, 7);
        expect(`bit ${bit}: ${result} ${digest()}`).toBe(`bit ${bit}: ${right} ${changed}`);
      }
    }
    const [byWord, atOnce] = [bare, whole.bare].map((each) => {
      const before = each.machine.instructions;
      each.call('look');
      return each.machine.instructions - before;
    });
    expect(byWord).toBeLessThan(atOnce);
  },
);

test('hamming corrects a burst of up to 32 bits wherever it falls', () => {
  const { bare, parts, contents, digest, snapshot } = subjectOf('hamming');
  const [right, pristine, [{ start, coded }]] = [digest(), contents(), parts];
  for (const pattern of [0xffff_ffff, 0xdead_beef]) {
    for (let first = 0; first <= 32 * (coded - 1); first++) {
      bare.machine.restore(snapshot);
      for (let bit = 0; bit < 32; bit++) if ((pattern >>> bit) & 1) bare.machine.flipBit(start, first + bit);
      expect(`${digest()} ${contents()}`).toBe(`${right} ${pristine}`);
    }
  }
});

test('crc is CRC-32C, and detects every single flip', () => {
  const { bare, parts, digest, snapshot } = subjectOf('crc');
  const [, { start, words, coded }] = parts;
  let remainder = 0;
  for (const word of bare.words(start, words)) {
    remainder ^= word;
    for (let bit = 0; bit < 32; bit++) remainder = (remainder >>> 1) ^ (remainder & 1 ? 0x82f6_3b78 : 0);
  }
  expect(bare.words(start, coded).at(-1)).toBe(remainder >>> 0);
  for (let bit = 0; bit < 32 * coded; bit++) {
    bare.machine.restore(snapshot);
    bare.machine.flipBit(start, bit);
    digest();
    expect([bare.variable('corrected'), bare.variable('uncorrectable')]).toEqual([0, 1]);
  }
});

test.for(['crc-copy', 'sum-copy'] as const)('%s gives up, once, when both versions are wrong', (code) => {
  const { bare, parts, digest } = subjectOf(code);
  const [, { start, words }] = parts;
  bare.machine.flipBit(start, 1);
  bare.machine.flipBit(start + 4 * (words + 1), 2);
  digest();
  digest();
  expect([bare.variable('corrected'), bare.variable('uncorrectable')]).toEqual([0, 1]);
});

test('the spinlock variant corrects too', () => {
  const { bare, parts, digest } = subjectOf('hamming', { sync: 'spinlock' });
  const right = digest();
  bare.machine.flipBit(parts[0].start, 9);
  expect([digest(), bare.variable('corrected')]).toEqual([right, 1]);
});

test.for(CORRECTING)(
  'with %s, recomputing seals in a flip that falls during a method, and differential does not',
  (code) => {
    const survives = (differential: boolean) => {
      const { bare, digest, address, snapshot } = subjectOf(code, differential ? { differential } : {});
      bare.call('change', address, 7);
      const right = digest();
      bare.machine.restore(snapshot);
      bare.begin('change', address, 7);
      const entries = address + bare.offsetOf('Account', 'entries');
      bare.machine.run({ watchpoints: [{ address: entries, length: 4, kind: 'write' }] });
      bare.machine.flipBit(entries + 12, 4);
      bare.finish();
      return digest() === right;
    };
    expect([survives(false), survives(true)]).toEqual([false, true]);
  },
);
