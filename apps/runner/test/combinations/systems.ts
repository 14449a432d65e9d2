import { buildSystem, type System, type Target } from '@faultline/platform/system';

export const PLUGINS = ['csr', 'gop', 'mossca', 'mpd', 'quest-v', 'rehype'];

const built = new Map<string, Promise<System>>();

/** `entries` are written as in `--with`: plugins, and options such as `gop.code=crc`. */
export function system(target: Target, ...entries: string[]) {
  const key = JSON.stringify([target, entries]);
  const set = entries.filter((entry) => entry.includes('='));
  const plugins = entries.filter((entry) => !set.includes(entry));
  if (!built.has(key)) built.set(key, buildSystem(target, { cwd: import.meta.dirname, with: plugins, set }));
  return built.get(key) as Promise<System>;
}

/** Sends the hart to an address that nothing is mapped at. */
export function crashAt(symbol: string, hit = 1) {
  return `reg,name=pc,bit=29,at=${symbol},hit=${hit}`;
}

/** `c.j 0` */
export const ENDLESS_LOOP = 0xa001;
export const ILLEGAL_INSTRUCTION = 0;

/** The flips that turn the halfword at a physical address into another instruction. */
export function rewrite(target: System, address: number, instruction: number, moment: string) {
  const flips = Buffer.from(target.createMachine().readMemory(address, 2)).readUint16LE() ^ instruction;
  const bits = Array.from({ length: 16 }, (_, bit) => bit).filter((bit) => (flips >> bit) & 1);
  return bits.map((bit) => `mem,addr=0x${address.toString(16)},bit=${bit},${moment}`);
}

/** A run's way up the ladder, as in `detected object gop`. Steps are named as in `step quest-v fail-over`. */
export function storyOf({ events }) {
  return events
    .filter(({ kind }) => ['detected', 'escalated', 'step', 'recovered', 'halted'].includes(kind))
    .map(({ kind, scope, plugin, name }) =>
      (kind === 'step' ? [kind, plugin, name] : [kind, scope, kind === 'escalated' ? '' : plugin]).join(' ').trim(),
    );
}

/** As many of the `wanted` entries as the story has in this order. */
export function inOrder(run, wanted: string[]) {
  const found: string[] = [];
  for (const entry of storyOf(run)) if (entry === wanted[found.length]) found.push(entry);
  return found;
}
