// Random configurations, in which every partition saturates all that it is given.

import type { ScenarioDefinition } from '@faultline/platform/system';
import { uniformInt } from 'pure-rand/distribution/uniformInt';
import { xoroshiro128plus } from 'pure-rand/generator/xoroshiro128plus';
import { FIELD_BUS_LINES } from '../../guest/abi/index.js';
import {
  type AccessSettings,
  CRITICALITIES,
  type InstanceSettings,
  type ObjectSettings,
  type QueuingSettings,
  type SamplingSettings,
} from '../settings.js';
import { MeshBuilder } from './builder.js';

const LOAD_MICROSECONDS = 5000;
/** Time enough for all to have been loaded. */
const BOOT_MICROSECONDS = { base: 1200, member: 320 };

class Dice {
  private readonly generator: ReturnType<typeof xoroshiro128plus>;

  constructor(seed: number) {
    this.generator = xoroshiro128plus(seed);
    // Neighbouring seeds begin alike.
    this.generator.jump();
  }

  /** Both ends included. */
  between(low: number, high: number): number {
    return uniformInt(this.generator, low, high);
  }

  chance(percent: number): boolean {
    return this.between(1, 100) <= percent;
  }

  /** Removes it. */
  draw<Item>(items: Item[]): Item {
    return items.splice(this.between(0, items.length - 1), 1)[0];
  }
}

function access(dice: Dice, rank: number): AccessSettings {
  const deadline = dice.chance(15) ? { deadline: dice.between(200, 3000) } : {};
  if (dice.chance(50)) return { slots: dice.between(1, 3), ...deadline };
  return dice.chance(50)
    ? { priority: rank, period: dice.between(150, 1500), ...deadline }
    : { rate: dice.between(50, 700), ...deadline };
}

function channel(
  dice: Dice,
  index: number,
  names: readonly string[],
  hasQueue: (from: string, to: string) => boolean,
): SamplingSettings | QueuingSettings {
  const free = [...names];
  const [from, to] = [dice.draw(free), dice.draw(free)];
  const common = { name: `channel${index}`, from, bytes: dice.between(1, 48) };
  if (hasQueue(from, to) && dice.chance(55)) return { kind: 'queuing', ...common, to, messages: dice.between(1, 6) };
  const period = dice.chance(40) ? dice.between(6, 30) : dice.between(30, 600);
  const destinations = free.length > 0 && dice.chance(25) ? [to, dice.draw(free)] : to;
  return {
    kind: 'sampling',
    ...common,
    to: destinations,
    period,
    burst: dice.between(1, 4),
    ...(dice.chance(15) && { deadline: dice.between(20, 200) }),
  };
}

function sharedObjects(partition: string): ObjectSettings[] {
  return [
    { kind: 'buffer', name: 'buffer', partition, bytes: 48, messages: 2, discipline: 'priority' },
    { kind: 'blackboard', name: 'blackboard', partition, bytes: 48 },
    { kind: 'semaphore', name: 'semaphore', partition, value: 0, max: 2 },
    { kind: 'event', name: 'event', partition },
  ];
}

/** Some are refused, for a deadline that cannot be met or a server that is overbooked. Partitions are `p0`, `p1`, …. */
export function randomScenario(seed: number): ScenarioDefinition {
  const dice = new Dice(seed);
  const [width, height] = [dice.between(3, 8), dice.between(4, 8)];
  const tiles = Array.from({ length: width * height }, (_, tile): InstanceSettings['at'] => [
    tile % width,
    Math.floor(tile / width),
  ]);
  const serverTiles = (): InstanceSettings['at'][] =>
    Array.from({ length: dice.between(1, 2) }, () => dice.draw(tiles));
  const names = Array.from({ length: dice.between(2, 7) }, (_, index) => `p${index}`);
  const mesh = new MeshBuilder().server('os', { kind: 'os', sharedSlots: dice.between(1, 4) }, serverTiles());
  const hasIo = dice.chance(60);
  if (hasIo) mesh.server('io', { kind: 'io', sharedSlots: dice.between(1, 3) }, serverTiles());
  if (dice.chance(50)) mesh.spare(dice.draw(tiles), ['p0']);

  const isPaired = names.length > 2 && dice.chance(40);
  const partitionOf = (name: string): string => (isPaired && name === 'p1' ? 'p0' : name);
  const clients = names.filter((name) => (isPaired && partitionOf(name) === 'p0') || dice.chance(85));
  const begin = BOOT_MICROSECONDS.base + BOOT_MICROSECONDS.member * (names.length + 2);
  names.forEach((name, index) => {
    const line = (2 * index) % FIELD_BUS_LINES;
    const uses = {
      ...(clients.includes(name) && { os: access(dice, index) }),
      ...(hasIo && dice.chance(70) && { io: { ...access(dice, index), inputs: [line], outputs: [line + 1] } }),
    };
    mesh.domain(
      dice.draw(tiles),
      { name, program: 'mossca/saturate', args: [begin, begin + LOAD_MICROSECONDS, dice.between(1, 1e6), line] },
      { partition: partitionOf(name), criticality: dice.draw([...CRITICALITIES]), processes: 4, uses },
    );
  });
  const hasQueue = (from: string, to: string): boolean =>
    clients.includes(from) && clients.includes(to) && partitionOf(from) !== partitionOf(to);
  const channels = Array.from({ length: dice.between(2, 2 * names.length) }, (_, index) =>
    channel(dice, index, names, hasQueue),
  );
  return mesh.build(
    {
      mesh: { width, height, slotCycles: dice.between(16, 48) },
      channels,
      objects: isPaired ? sharedObjects('p0') : [],
    },
    {
      machine: { seed },
      options: { mossca: { reconfigurationPercent: dice.between(25, 40) } },
      limitCycles: 5_000_000,
    },
  );
}
