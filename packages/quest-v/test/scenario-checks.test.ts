import { expect, test } from 'vitest';
import { isAdmissible } from '../src/admission.js';
import { domain, sandboxes } from '../src/experiments/scenarios.js';
import { build } from './helpers.js';

const hog = (name, settings?, rest?) => domain(name, 'quest-v/hog', settings, rest);
const vcpu = (budget, more = {}) => ({ vcpu: { budget, period: 1000, ...more }, restart: 'never' });
const standby = { instance: 's1', start: false };
const channels = (...pairs) => ({ settings: { 'quest-v': { channels: pairs.map((between) => ({ between })) } } });

test('the bound is that of section 3.1', () => {
  const main = (budget) => ({ budget, period: 1000 });
  expect(isAdmissible([main(1000)])).toBe(true);
  expect(isAdmissible([main(414), main(414)])).toBe(true);
  expect(isAdmissible([main(414), main(415)])).toBe(false);
  // 10% of I/O counts as 19%.
  expect(isAdmissible([main(810), { kind: 'io', ...main(100) }])).toBe(true);
  expect(isAdmissible([main(811), { kind: 'io', ...main(100) }])).toBe(false);
});

test.each([
  [/"b" is not admitted: .* 90.0%, .* 82.8%/, [hog('a', vcpu(500)), hog('b', vcpu(400))]],
  [/budget is longer than its period/, [hog('a', vcpu(1001))]],
  [/"a" allows none of the harts/, [hog('a', vcpu(100, { harts: [1] }))]],
  [/unknown domain "servise"; did you mean "service"/, [hog('service'), hog('b', { replicaOf: 'servise' }, standby)]],
  [/must be in another sandbox/, [hog('a'), hog('b', { replicaOf: 'a' }, { start: false })]],
  [/needs "start: false"/, [hog('a'), hog('b', { replicaOf: 'a' }, { instance: 's1' })]],
  [/only one replica/, [hog('a'), hog('b', { replicaOf: 'a' }, standby), hog('c', { replicaOf: 'a' }, standby)]],
  [/needs a Main VCPU/, [hog('a'), hog('b', { berthOf: 'a' }, standby)]],
  [/needs the same slot/, [hog('a', vcpu(100), { slot: 8 }), hog('b', { berthOf: 'a' }, standby)]],
  [/has clients, but no device/, [hog('a', { clients: { b: 2 } }), hog('b')]],
  [
    /"b" and "c" are clients of "a" with the same address/,
    [hog('a', { clients: { b: 2, c: 2 } }, { devices: [{ address: 0x10_1000 }] }), hog('b'), hog('c')],
  ],
  [/both ends of a channel/, [hog('a')], channels(['a', 'a'])],
  [/needs 8 PMP entries/, [hog('a'), hog('b')], channels(...Array(8).fill(['a', 'b']))],
  [/need quest-v.imageKibibytes=\d+/, [hog('a', undefined, { stack: '512K' }), hog('b', undefined, { stack: '512K' })]],
])('a scenario is refused with %s', async (message, domains, rest = {}) => {
  await expect(build(sandboxes(2, domains, rest))).rejects.toThrow(message);
});
