// What must hold for each set of plugins. Two test files share the sets, so that two cores do.
import { runWithFaults } from '@faultline/platform/faults';
import { buildImage, buildSystem } from '@faultline/platform/system';
import { expect } from 'vitest';
import { crashAt, ENDLESS_LOOP, PLUGINS, rewrite, storyOf, system } from './systems.js';

/** The pc has no bit 0, so this only tells whether the function runs. */
const probe = (symbol: string) => `reg,name=pc,bit=0,at=${symbol}`;

/** For each plugin, a fault that only it deals with, or the periodic check that it runs. */
const EVIDENCE = {
  csr: { faults: ['core,at=compress1:Line.text'], story: ['detected hart csr', 'recovered hart csr'] },
  gop: { faults: ['mem,addr=instance,bit=20,at=control:Line.text'], story: ['recovered object gop'] },
  mossca: { faults: [probe('monitor:hearBeat')], story: [] },
  mpd: { faults: [crashAt('kmeans1:Line.text')], story: ['recovered domain mpd'] },
  'quest-v': { faults: [probe('Heartbeat.expireOn'), probe('monitor:checkOwnKernel')], story: [] },
  rehype: { faults: [], story: [] },
};

/** The lowest of these that is chosen finds a kernel that hangs. */
const WATCHDOGS = {
  rehype: 'detected kernel rehype',
  'quest-v': 'detected instance quest-v',
  mossca: 'detected instance mossca',
};

/** The full set first, so that the others reuse its checked sources. */
export const SUBSETS = Array.from({ length: 2 ** PLUGINS.length }, (_, absent) =>
  PLUGINS.filter((_, index) => ((absent >> index) & 1) === 0),
);

const linesOf = ({ console }) => console.split('\n').sort();

const bareLines = linesOf(runWithFaults(await system('platform/smp')));

export async function checkSubset(plugins: string[]) {
  const cwd = import.meta.dirname;
  const chosen = await buildSystem('platform/smp', { cwd, with: plugins });
  const quiet = runWithFaults(chosen);
  expect(quiet).toMatchObject({ outcome: 'masked', exitCode: 0 });
  expect(storyOf(quiet)).toEqual([]);
  expect(linesOf(quiet)).toEqual(bareLines);

  const faults = plugins.flatMap((name) => EVIDENCE[name].faults);
  const provoked = runWithFaults(chosen, faults);
  expect(provoked.injections).toHaveLength(faults.length);
  expect(storyOf(provoked)).toEqual(expect.arrayContaining(plugins.flatMap((name) => EVIDENCE[name].story)));
  expect(provoked.survived).toBe(true);

  const watchdog = Object.keys(WATCHDOGS).find((name) => plugins.includes(name));
  if (watchdog) {
    const { physicalAddress } = chosen.symbols.resolve('handleHypercall');
    const hung = runWithFaults(chosen, rewrite(chosen, physicalAddress, ENDLESS_LOOP, 'at=control:Line.text'));
    expect([storyOf(hung)[0], hung.outcome]).toEqual([WATCHDOGS[watchdog], 'recovered']);
  }

  const reversed = await buildImage('platform/smp', { cwd, with: plugins.toReversed() });
  expect(reversed.hash).toBe(chosen.image.hash);
}
