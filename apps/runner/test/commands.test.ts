import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { GCC } from '../../../testing/qemu.js';
import { requireTool } from '../../../testing/tools.js';
import { build, campaign, compare, formatStudy, list, replay, run } from '../dist/index.js';
import { timeless, Workspace } from './workspace.js';

describe('run', () => {
  test("prints the console alone, and exits with the guest's code", async () => {
    expect(await new Workspace().faultline('run sort.elf')).toEqual({
      status: 0,
      stdout: 'digest b2c48faf\n',
      stderr: '',
    });
  });

  test("gives a hang its own exit code, but with --json the guest's fate changes none", async () => {
    const here = new Workspace();
    const line = 'run tiny.elf --fault core,hart=0,cycle=20';
    expect(await here.faultline(line)).toMatchObject({ status: 124, stderr: expect.stringContaining('outcome: hang') });
    expect(await here.json(line)).toMatchObject({
      outcome: 'hang',
      survived: false,
      exitCode: null,
      lost: [],
      events: [],
    });
  });

  test('warns of a mapping that is used without a fence', async (context) => {
    const here = new Workspace();
    const source = join(import.meta.dirname, 'fixtures/unfenced.S');
    execFileSync(requireTool(context, GCC), [
      '-march=rv32i_zicsr',
      '-mabi=ilp32',
      '-nostdlib',
      '-Wl,-N,-Ttext=0x80000000,--no-warn-rwx-segments',
      source,
      '-o',
      here.path('a.elf'),
    ]);
    const { status, stderr } = await here.faultline('run a.elf --check-fences');
    expect(status).toBe(0);
    expect(stderr).toMatch(/^faultline: hart 0 used 0x40000000 at stale .* with no sfence\.vma\n$/);
  });

  test('writes a timeline with --trace', async () => {
    const here = new Workspace();
    await here.json('run tiny.elf --fault reg,name=a0,bit=1,cycle=50 --trace t.json');
    expect(JSON.parse(here.read('t.json')).traceEvents).toContainEqual(expect.objectContaining({ cat: 'outcome' }));
  });
});

describe('campaign', () => {
  test('gives the same result with one job and with two, from the command line and as a library', async () => {
    const here = new Workspace();
    const threaded = await here.json('campaign tiny.elf --jobs 2');
    const ids = [];
    const alone = await campaign('tiny.elf', { cwd: here.folder, jobs: 1, onExperiment: ({ id }) => ids.push(id) });
    expect(timeless(threaded)).toEqual(timeless(alone));
    expect(ids).toEqual(Array.from({ length: 1068 }, (_, index) => index + 1));
    expect(Object.values(alone.outcomes).reduce((a, b) => a + b)).toBe(1068);
    expect(alone.outcomes.sdc).toBeGreaterThan(0);
    const text = formatStudy(alone);
    expect(text).toMatch(new RegExp(`^sdc +${alone.outcomes.sdc} `, 'm'));
    expect(text).toMatch(new RegExp(`^register +${alone.vulnerable.registers[0].name} `, 'm'));
  });

  test('runs a fault list as an editor saved it, and warns of a fault that never lands', async () => {
    const here = new Workspace();
    here.write(
      'faults.txt',
      Buffer.from('\uFEFF# two runs\r\ncore,hart=0,cycle=2_0\r\n\r\nreg,name=A0,bit=5,at=main,hit=9\r\n', 'utf16le'),
    );
    const { stdout, stderr } = await here.faultline('campaign tiny.elf --fault-list faults.txt --jobs 1 --json');
    expect(JSON.parse(stdout)).toMatchObject({ samples: 2, outcomes: { hang: 1, masked: 1 } });
    expect(stderr).toContain("in 1 run the fault's moment never came");
  });

  test("--require goes by the interval's near end, also with --json", async () => {
    const here = new Workspace();
    const line = 'campaign tiny.elf --samples 100 --jobs 1';
    const { survivalRate } = await campaign(here.path('tiny.elf'), { samples: 100, jobs: 1 });
    const between = await here.faultline(`${line} --json --require survivalRate>=${survivalRate.value - 0.001}`);
    expect(between).toMatchObject({ status: 1, stderr: expect.stringContaining('is not met') });
    expect(JSON.parse(between.stdout).requirements).toMatchObject([{ met: false }]);
    expect((await here.faultline(`${line} --require survivalRate>=${survivalRate.low - 0.001}`)).status).toBe(0);
  });
});

describe("the library's files", () => {
  test('are found from its cwd, like the target', async () => {
    const here = new Workspace();
    const cwd = here.folder;
    here.write('faults.txt', 'core,hart=0,cycle=20');
    await campaign('tiny.elf', { cwd, faultList: 'faults.txt', db: 'r.db', jobs: 1 });
    expect(await replay('r.db', 1, { cwd, trace: 't.json' })).toMatchObject({ outcome: 'hang' });
    await build('tiny.elf', 'copy.elf', { cwd });
    expect(['r.db', 't.json', 'copy.elf'].filter((name) => !here.has(name))).toEqual([]);
    await expect(run('tiny.elf', { cwd, trace: here.path('tiny.elf') })).rejects.toThrow('also uses it');
  });

  test('are refused before any experiment where their folder is a file', async () => {
    const rows = [];
    const options = { cwd: new Workspace().folder, html: 'sort.elf/r.html', onExperiment: (row) => rows.push(row) };
    await expect(campaign('tiny.elf', options)).rejects.toThrow('its folder does not exist');
    expect(rows).toEqual([]);
  });
});

describe('compare', () => {
  test('gives each campaign the shared options that concern it, and its own', async () => {
    const levels = [];
    const notes = [];
    const { campaigns } = await compare('tiny.elf', {
      cwd: new Workspace().folder,
      with: [['none'], ['saboteur'], ['saboteur', 'saboteur.level=7']],
      set: ['saboteur.level=3'],
      samples: 100,
      jobs: 1,
      require: 'survivalRate>=1',
      onNote: (note) => notes.push(note),
      onExperiment: ({ metrics }, index) => (levels[index] = metrics.saboteur?.level),
    });
    expect(levels).toEqual([undefined, 3, 7]);
    expect(notes).toEqual([]);
    expect(campaigns.map(({ label }) => label)).toEqual(['none', 'saboteur', 'saboteur,saboteur.level=7']);
    expect(campaigns[1]).toMatchObject({ failureRatio: { value: 1 }, overhead: { cycles: 0 } });
    expect(campaigns.map(({ requirements }) => requirements?.[0].met)).toEqual([undefined, false, false]);
  });

  test('sets two programs side by side', async () => {
    const { status, stdout } = await new Workspace().faultline('compare tiny.elf sort.elf --samples 200 --jobs 1');
    expect(status).toBe(0);
    expect(stdout).toMatch(/^ +tiny\.elf +sort\.elf$/m);
    expect(stdout).toMatch(/^sort\.elf fails [\d,]+× more often than tiny\.elf/m);
  });

  test('gives each model of a mix its own failures and ratio', async () => {
    const options = { cwd: new Workspace().folder, faults: 'reg=3,mem=1', samples: 400, jobs: 1 };
    const result = await compare(['tiny.elf', 'tiny.elf'], options);
    expect(result.campaigns[1].models.map(({ samples }) => Math.round(samples / 100))).toEqual([3, 1]);
    expect(formatStudy(result)).toMatch(/^ +reg failures +ratio +mem failures +ratio +cycles/m);
    expect(formatStudy(result)).toMatch(/^tiny\.elf #2 +[\d,]+ +1× +[\d,]+ +1× /m);
  });
});

describe("a plugin's contributions", () => {
  test('are listed', async () => {
    const { plugins } = await list({ cwd: new Workspace().folder });
    expect(plugins).toContainEqual(
      expect.objectContaining({
        name: 'saboteur',
        version: '1.0.0',
        commands: [expect.objectContaining({ name: 'measure' })],
      }),
    );
  });

  test("reproduce prints our figures beside the paper's, and resumes", async () => {
    const here = new Workspace();
    const line = 'reproduce saboteur --quick --only table-1 --db r.db --jobs 2';
    const first = await here.faultline(line);
    expect(first.stdout).toMatch(
      /^samples +ours +theirs \(paper\)\n40 +[\d.]+% \([\d.]+% to [\d.]+%\) +68\.75%\n80 .* –$/m,
    );
    expect(first.stdout).not.toContain('Words');
    const again = await here.faultline(line);
    expect(again.stdout).toBe(first.stdout);
    expect(again.stderr).toContain('80 of 80 experiments are already stored');
  });

  test('include commands with options of their own', async () => {
    const { status, stdout } = await new Workspace().faultline('saboteur measure tiny.elf --sample-count 1_0 --jobs 1');
    expect(status).toBe(0);
    expect(stdout).toMatch(/^10 samples\n\nMeasured\nrate\n[\d.]+%/);
  });
});

test.each([
  ['run missing.elf', /missing\.elf/],
  ['campain tiny.elf', /"campain"; did you mean "campaign"/],
  ['campaign tiny.elf --sampels 5', /--sampels.*--samples/],
  ['campaign tiny.elf --samples 5 --exhaustive', /cannot be used with/],
  ['campaign tiny.elf --with a --with b', /--with a,b/],
  ['campaign tiny.elf --shard 3/2', /shard "3\/2"/],
  ['campaign tiny.elf --require failureRatio<1', /use it with compare/],
  ['campaign tiny.elf --html tiny.elf', /cannot write tiny\.elf/],
  ['campaign tiny.elf --db nowhere/r.db', /its folder does not exist/],
  ['campaign tiny.elf --html out/', /it names a folder/],
  ['run smp', /no file smp; a shipped scenario is named package\/name/],
  ['worker --queue me:s3cret@127.0.0.1', /^(?!.*s3cret).* as redis:\/\/host.*; user:password@ may precede/],
  ['saboteur measure tiny.elf --sample-count 501', /501 is outside the range of 1 to 500/],
])('"%s" exits 2 with one line that names the cause', async (line, cause) => {
  const { status, stdout, stderr } = await new Workspace().faultline(line);
  expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
  expect(stderr).toMatch(/^faultline: .*\n$/);
  expect(stderr).toMatch(cause);
});
