import { describe, expect, test } from 'vitest';
import { ExitCode, Status } from '../../guest/abi/index.js';
import { definePlugin } from '@faultline/platform/system';
import { build, domain, finish } from './harness.js';

const MARKS = ['', 'tasklet', 'bound', 'unbound', 'called', 'completed', 'reader left', 'grace period', 'signal'];

async function call(module, args) {
  const guest = { kernel: `./guest/${module}.ts` };
  const tester = definePlugin({ name: 'tester', root: import.meta.dirname, guest, measurements: { ...MARKS } });
  const scenario = { machine: { harts: 4, roundCycles: 20 }, domains: [domain('app', 'caller', { args })] };
  return finish(await build(scenario, { plugins: [tester], with: ['tester'] }));
}

describe('deferred work', () => {
  async function marks(...args) {
    const { events, exitCode } = await call('deferring-plugin', args);
    expect(exitCode).toBe(0);
    return events.filter((event) => event.name).map((event) => `${event.name} on ${event.hart}`);
  }

  test('tasklets run before work, and once however often they are queued', async () => {
    expect(await marks(0)).toEqual(['tasklet on 0', 'bound on 0', 'unbound on 0']);
  });

  test('a cross-hart call runs on all its targets and then completes', async () => {
    const seen = await marks(1, 0b1101);
    expect(seen.slice(0, 3).sort()).toEqual(['called on 0', 'called on 2', 'called on 3']);
    expect(seen.slice(3)).toEqual([expect.stringMatching(/^completed/)]);
  });

  test('a call to any one hart of a set runs once', async () => {
    expect(await marks(2, 0b1100)).toEqual(['called on 2', 'completed on 2']);
  });

  test('a grace period outlasts a hart that is in the kernel', async () => {
    expect(await marks(3, 2)).toEqual(['reader left on 2', 'grace period on 2']);
  });

  test('an event reaches a hart with interrupts off, where a cross-hart call has to wait', async () => {
    expect(await marks(4, 1)).toEqual(['signal on 1', 'reader left on 1', 'called on 1', 'completed on 1']);
  });

  test('the watchdog event keeps coming while a hart is in the kernel', async () => {
    expect((await call('deferring-plugin', [5, 550])).lines.app).toEqual(['result 5']);
  });

  test('a hypercall that no plugin takes is unknown', async () => {
    expect((await call('deferring-plugin', [99])).lines.app).toEqual([`result ${Status.Unknown}`]);
  });
});

describe('the ladder', () => {
  const story = ({ events }) => events.filter((event) => event.cause).map((event) => `${event.kind} ${event.scope}`);

  test('a failure climbs until a rung recovers', async () => {
    const run = await call('failing-plugin', [0, 3]);
    expect(story(run)).toEqual(['detected object', 'escalated object', 'escalated hart']);
    expect(run.events.filter((event) => event.kind === 'recovered')).toMatchObject([{ scope: 'hart' }]);
    expect(run.exitCode).toBe(0);
  });

  test("a plugin's failure that no rung takes stops the system", async () => {
    const run = await call('failing-plugin', [0, 0]);
    expect(story(run).slice(2)).toEqual(['escalated hart', 'escalated kernel', 'halted instance']);
    expect(run.exitCode).toBe(ExitCode.Stopped);
  });

  test.each([
    ['a panic', 1, 'asked to'],
    ["a store to the kernel's text", 2, 'trap at c0'],
    ["a load from the monitor's memory", 3, 'trap at c0'],
  ])('%s starts at the kernel rung', async (_, number, message) => {
    const run = await call('failing-plugin', [number, 1]);
    expect(story(run)).toEqual(['detected kernel', 'escalated kernel', 'halted instance']);
    expect(run.console).toContain(`kernel: failure: ${message}`);
    expect(run.exitCode).toBe(ExitCode.Panic);
  });
});
