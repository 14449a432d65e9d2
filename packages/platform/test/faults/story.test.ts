import { expect, test } from 'vitest';
import { firmware, fixture } from './systems.js';
import { formatStory, formatTrace, replay, runWithFaults, Timeline } from '@faultline/platform/faults';

const sort = await firmware('sort');
const told = (story) => story.story.map(({ kind, text }) => `${kind}: ${text}`);

test('a corrupted value is followed to the wrong output', () => {
  const fault = 'mem,addr=table+27,bit=4,at=insert+36';
  const story = replay(sort, fault);
  expect(story).toMatchObject(runWithFaults(sort, fault));
  expect(told(story)).toEqual([
    expect.stringMatching(/^injected: mem,.* hits table\+27 before insert\+36 \(sort\.c:\d+\)$/),
    expect.stringMatching(/^read: table\+27 is first read by insert/),
    expect.stringMatching(/^diverged: runs insert.*, where the golden run has insert/),
    'output: prints "digest 5bd962bd", where the golden run has "digest b2c48faf"',
    expect.stringMatching(/^outcome: sdc: .*\(did not survive\)$/),
  ]);
});

test('a fault that is overwritten, and one that traps', async () => {
  const system = await fixture('unpadded');
  const kinds = (fault) => replay(system, fault).story.map(({ kind, cycle }) => `${kind} ${cycle}`);
  expect(kinds('reg,name=a0,bit=0,cycle=9').slice(0, -1)).toEqual(['injected 9', 'overwritten 17']);
  expect(kinds('reg,name=s0,bit=30,cycle=9').slice(0, -1)).toEqual(['injected 9', 'read 17', 'trap 17', 'diverged 18']);
});

test('the text timeline shows a hart stop', async () => {
  const system = await fixture('pair', { harts: 2, roundCycles: 5 });
  const text = formatStory(replay(system, 'core,hart=1,cycle=4', { limitCycles: 72 }));
  expect(text).toContain(`hart 0  ${'='.repeat(72)}\nhart 1  ====${'X'.repeat(68)}\nfault       *\n`);
});

test('a trace has a track for each hart, with its modes and the fault', async () => {
  const system = await fixture('paged');
  const timeline = new Timeline(system);
  const result = runWithFaults(system, 'reg,name=tp,bit=0,cycle=20', { onStart: timeline.attach });
  const { traceEvents } = JSON.parse([...formatTrace(timeline, result)].join(''));
  const slices = traceEvents.filter(({ ph }) => ph === 'X');
  expect(slices.map(({ name }) => name)).toEqual(['machine', 'supervisor']);
  expect(slices[0].args.cycles + slices[1].args.cycles).toBe(result.cycles);
  expect(traceEvents.find(({ cat }) => cat === 'fault')).toMatchObject({ ts: 0.2, tid: slices[0].tid });
});
