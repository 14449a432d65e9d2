import { runWithFaults } from '@faultline/platform/faults';
import { describe, expect, test } from 'vitest';
import { crashAt, ILLEGAL_INSTRUCTION, inOrder, rewrite, storyOf, system } from './systems.js';

const SMP = 'platform/smp';
const EVERYTHING = 'runner/everything';
const USER_MODE = 0;
const REBOOT = ['escalated kernel', 'step rehype restarted', 'recovered kernel rehype'];

function expectStory(run, story: string[]) {
  expect(inOrder(run, story)).toEqual(story);
}

function wordAt(machine, physicalAddress: number) {
  return Buffer.from(machine.readMemory(physicalAddress, 4)).readUint32LE();
}

/** The place of a kernel table's first entry, wherever a transform has put it. */
function firstSlot(target, table: string) {
  const machine = target.createMachine();
  target.run(machine, {
    untilCycle: runWithFaults(target).events.find(({ kind }) => kind === 'workload-started').cycle,
  });
  const { physicalAddress, symbol } = target.symbols.resolve(table);
  const offsets = Array.from({ length: symbol.size / 4 }, (_, word) => word * 4);
  const isObject = (offset: number) => target.regionAt(wordAt(machine, physicalAddress + offset))?.content === 'pool';
  return `${table}+${offsets.find(isObject)}`;
}

test('an error that GOP cannot correct becomes a microreboot', async () => {
  const fault = 'mem,addr=instance,bit=20,at=control:Line.text';
  const detecting = ['gop', 'gop.code=crc'];
  const run = runWithFaults(await system(SMP, ...detecting, 'rehype'), fault);
  expectStory(run, ['detected object gop', ...REBOOT]);
  expect(run.survived).toBe(true);
  expect(runWithFaults(await system(SMP, ...detecting), fault).outcome).toBe('stopped');
});

describe('a core that dies with a lock', () => {
  const fault = 'core,at=RunQueue.deschedule,hit=40';

  test('is removed, and a microreboot frees the lock and leaves the core offline', async () => {
    const both = await system(SMP, 'csr', 'rehype');
    let machine;
    const run = runWithFaults(both, fault, { onStart: (started) => (machine = started) });
    expectStory(run, ['detected hart csr', ...REBOOT, 'recovered hart csr']);
    expect(run.metrics.csr.lostLock).toBe('scheduler');
    expect(run.survived).toBe(true);
    expect(wordAt(machine, both.symbols.resolve('onlineHarts').physicalAddress)).toBe(
      0b1111 & ~(1 << run.injections[0].hart),
    );
    expect(runWithFaults(await system(SMP, 'csr'), fault).outcome).toBe('stopped');
  });

  test('costs no domain where MPD restarts the one that it ran', async () => {
    const run = runWithFaults(await system(SMP, 'csr', 'mpd', 'rehype'), fault);
    expectStory(run, ['detected hart csr', 'escalated kernel', 'escalated domain', 'recovered domain mpd']);
    expect(run.outcome).toBe('recovered');
    expect(runWithFaults(await system(SMP, 'csr', 'rehype'), fault).outcome).toBe('degraded');
  });
});

describe('a microreboot keeps', () => {
  test("GOP's redundancy valid", async () => {
    const crash = crashAt('handleHypercall', 100);
    const both = await system(SMP, 'gop', 'rehype');
    const rebooted = runWithFaults(both, crash);
    expectStory(rebooted, REBOOT);
    expect(rebooted.metrics.gop).toMatchObject({ corrected: 0, uncorrectable: 0 });

    // The table of domains is one that the new kernel has taken over from the old.
    const later = `${crash};mem,addr=${firstSlot(both, 'domains')},bit=20,at=control:Line.text,hit=4`;
    const run = runWithFaults(both, later);
    expectStory(run, [...REBOOT, 'recovered object gop']);
    expect([run.outcome, run.metrics.rehype.recoveries.length]).toEqual(['recovered', 1]);
  });

  test("MPD's protection domains, and its power to contain a fault", async () => {
    const merged = ['mpd', 'mpd.policy=merged'];
    const faults = [crashAt('server:takeSurvey', 2), crashAt('cgi-a:countPrimes', 6)];
    const run = runWithFaults(await system(EVERYTHING, ...merged, 'rehype'), faults);
    expectStory(run, [...REBOOT, 'step mpd contain', 'recovered domain mpd']);
    expect(run.outcome).toBe('recovered');
    // All but the printer were merged before the reboot, and the policy has made no further merge until the fault.
    const [reboot, containment] = ['restarted', 'contain'].map((step) =>
      run.events.findIndex(({ name }) => name === step),
    );
    const merges = run.events.slice(reboot, containment).filter(({ name, detail }) => name === 'merges' && detail > 0);
    expect([merges, run.metrics.mpd.restarts[0].length]).toEqual([[], 17]);
    expect(runWithFaults(await system(EVERYTHING, ...merged), faults).survived).toBe(false);
  });

  test("Quest-V's budgets", async () => {
    const vcpu = { budget: 200, period: 1000 };
    const hog = { name: 'hog', program: 'quest-v/hog', args: [3000, 20_000], settings: { 'quest-v': { vcpu } } };
    const both = await system({ domains: [hog] }, 'quest-v', 'quest-v.background=false', 'rehype');
    const [from, to] = [1_000_000, 2_000_000];
    let [entered, userCycles] = [0, 0];
    const run = runWithFaults(both, crashAt('chooseThread', 8), {
      onStart: (machine) =>
        machine.listen({
          context: ({ cycle, privilege }) => privilege === USER_MODE && (entered = cycle),
          trap: ({ cycle, from: mode }) =>
            mode === USER_MODE && (userCycles += Math.max(0, Math.min(cycle, to) - Math.max(entered, from))),
        }),
    });
    expectStory(run, REBOOT);
    expect(run.metrics.rehype.recoveries[0].cycle).toBeLessThan(from);
    expect(run).toMatchObject({
      outcome: 'recovered',
      metrics: { 'quest-v': { sandboxes: { kernel: { restorations: 0 } } } },
    });
    expect(userCycles / (to - from)).toBeGreaterThan(0.18);
    expect(userCycles / (to - from)).toBeLessThanOrEqual(0.2);
  });
});

test('a microreboot that fails in a sandbox becomes a remote recovery', async () => {
  const runWith = async (...plugins: string[]) => {
    const target = await system(EVERYTHING, ...plugins);
    const [text, pristine] = ['text', 'pristine'].map((part) =>
      target.regions.find(({ name }) => name === `s1:${part}`),
    );
    // One damaged word of the pristine copy would be mended, and more would be taken from the running code.
    const damage = ['s1:bootKernel', 's1:kernelEntry'].flatMap((name) => {
      const running = target.symbols.resolve(name).physicalAddress;
      const copies = [running, running - text.start + pristine.start];
      return copies.flatMap((address) => rewrite(target, address, ILLEGAL_INSTRUCTION, 'cycle=500000'));
    });
    return runWithFaults(target, [...damage, crashAt('s1:handleHypercall', 200)]);
  };
  const run = await runWith('quest-v', 'rehype');
  expectStory(run, [
    'step rehype stopped',
    'escalated instance',
    'step quest-v fail-over',
    'recovered instance quest-v',
  ]);
  expect(storyOf(run)).not.toContain('recovered kernel rehype');
  expect(run.console).toContain('[replica ');
  expect(run.survived).toBe(true);
  expect((await runWith('rehype')).survived).toBe(false);
});

test('GOP guards the state that ReHype preserves', async () => {
  // The flip lands in the table of threads as the failed kernel is about to set it aside.
  const runWith = async (...plugins: string[]) => {
    const target = await system(SMP, ...plugins);
    const flip = `mem,addr=${firstSlot(target, 'threads')},bit=20,at=restartKernel`;
    return runWithFaults(target, [crashAt('handleHypercall', 100), flip]);
  };
  const run = await runWith('gop', 'rehype');
  expectStory(run, ['step rehype restarted', 'recovered object gop', 'recovered kernel rehype']);
  expect(run.outcome).toBe('recovered');
  expect((await runWith('rehype')).lost).not.toEqual([]);
});
