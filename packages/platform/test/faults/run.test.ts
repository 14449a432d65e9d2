import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { FIRMWARE, firmware, fixture } from './systems.js';
import { runCampaign, runWithFaults } from '@faultline/platform/faults';

const sort = await firmware('sort');

test('200 faults give the exit codes and consoles that they give on QEMU', () => {
  const answers = readFileSync(join(FIRMWARE, 'sort.faults.jsonl'), 'utf8').trim().split('\n').map(JSON.parse);
  const ours = answers.map(({ fault }) => {
    const { exitCode, console } = runWithFaults(sort, fault, { limitCycles: 300_000_000 });
    return { fault, exitCode, console };
  });
  expect(ours).toHaveLength(200);
  expect(ours).toEqual(answers);
});

test('a fault-free run is masked', () => {
  const chunks = [];
  const result = runWithFaults(sort, [], { onConsole: (bytes) => chunks.push(bytes) });
  expect(result).toMatchObject({ outcome: 'masked', survived: true, exitCode: 0, console: 'digest b2c48faf\n' });
  expect(String(Buffer.concat(chunks))).toBe(result.console);
});

describe('each model', async () => {
  const system = await fixture('unpadded');
  // The value P (0x50) is stored at cycle 6, loaded at cycle 17 and printed at cycle 20.
  test.each([
    ['reg,name=a0,bit=0,at=report', 'Q'],
    ['reg,name=a0,bit=0,cycle=17', 'P'],
    ['reg,name=a0,bit=0,cycle=18', 'Q'],
    ['mem,addr=cell,bit=1,cycle=6', 'P'],
    ['mem,addr=cell,bit=1,cycle=7', 'R'],
    ['burst,addr=cell,bit=0,width=3,cycle=10', 'W'],
    ['code,addr=report+4,bit=20,cycle=0', '\0'],
    ['stuck,addr=cell,bit=0,value=1,cycle=0', 'Q'],
    ['stuck,addr=cell,bit=0,value=1,for=3,cycle=0', 'P'],
    ['stuck,name=a0,bit=4,value=0,cycle=0', '@'],
    ['skip,cycle=6', '\0'],
    ['skip,count=10,cycle=7', 'P'],
    ['skip,count=11,cycle=7', '\0'],
    ['core,cycle=10', ''],
    ['mem,addr=cell,bit=0,cycle=7; mem,addr=cell,bit=1,after=10; mem,addr=cell,bit=2,after=1', 'S'],
  ])('%s prints %j on both engines', (fault, console) => {
    const [jit, interpreter] = ['jit', 'interpreter'].map((engine) => runWithFaults(system, fault, { engine }));
    expect(jit.console).toBe(console);
    expect(jit.outcome).toBe({ P: 'masked', '': 'hang' }[console] ?? 'sdc');
    expect(interpreter).toEqual(jit);
  });
});

test('faults on several harts land at their own cycles, in whatever order the harts run', async () => {
  const system = await firmware('smp', { harts: 4 });
  const faults = [3, 1, 0, 2].map((hart) => `reg,name=tp,bit=1,hart=${hart},cycle=${5000 + hart}`);
  const { injections } = runWithFaults(system, faults);
  expect(injections.map(({ hart, cycle }) => [hart, cycle]).sort()).toEqual(
    [0, 1, 2, 3].map((hart) => [hart, 5000 + hart]),
  );
});

test('a fault is placed by function and line, and one that never lands is reported', () => {
  const { injections, warnings } = runWithFaults(sort, ['reg,name=tp,bit=0,at=insert,hit=3', 'core,at=digest,hit=2']);
  expect(injections).toMatchObject([
    { register: 'tp', function: 'insert', line: expect.stringMatching(/^sort\.c:1\d$/) },
  ]);
  expect(warnings).toEqual(['the fault "core,at=digest,hit=2" was never injected: its instruction ran 1 time']);
});

test.each([
  ['core,at=insrt', 'did you mean "insert"?'],
  ['core,hart=1,cycle=5', 'there is no hart 1'],
  ['mem,addr=0x10000000,bit=0,cycle=5', 'neither RAM nor ROM'],
  ['core,at=insert+1', 'odd address'],
])('%s is refused', (fault, message) => expect(() => runWithFaults(sort, fault)).toThrow(message));

test("firmware's own end, result and detector decide the outcome", async () => {
  const system = await fixture(
    'checked',
    {},
    { end: { symbol: 'done' }, result: { memory: [{ address: 'result' }] }, detected: 'mismatch' },
  );
  const judged = (fault) => runWithFaults(system, fault);
  expect(judged('mem,addr=first,bit=0,at=store')).toMatchObject({ outcome: 'masked', exitCode: null });
  expect(judged('mem,addr=first,bit=0,at=compare')).toMatchObject({
    outcome: 'stopped',
    detected: true,
    survived: false,
  });
  expect(judged('reg,name=a0,bit=0,at=store')).toMatchObject({ outcome: 'sdc', detected: false });
  expect(judged('reg,name=s0,bit=30,at=store')).toMatchObject({ outcome: 'crash', exitCode: 1 });
});

test('a golden run that fails is no standard, and says why', async () => {
  const float = await fixture('float');
  expect(runWithFaults(float).warnings[0]).toMatch(/illegal instruction.*average.*\bF\b/i);
  expect(() => runCampaign(float)).toThrow(/the fault-free run fails: .*average/);
  expect(() => runCampaign(sort, { limitCycles: 1000 })).toThrow('does not end within 1000 cycles');
});
