// The slot table. A packet that enters the network in slot s crosses the ith link of its route in slot s + i, and no
// two connections have the same link in the same slot. All the routes that a connection may take after a fail-over are
// reserved from the start, so that bounds hold whoever has moved where.

import { InputError } from '@faultline/platform/support';
import type { Connection } from './connections.js';
import type { Node, Topology } from './topology.js';

const MIN_PERIOD_SLOTS = 17;
const MAX_PERIOD_SLOTS = 1021;
/** Each tile's links: from and to its interface, and to its four neighbours. */
const enum Port {
  Inject,
  Eject,
  East,
  West,
  South,
  North,
  Count,
}
const PORT_NAMES = ['out of', 'into', 'east of', 'west of', 'south of', 'north of'];
const FREE = 0;

export interface Route {
  readonly from: Node;
  readonly to: Node;
  readonly links: readonly number[];
  /** In order. */
  readonly slots: readonly number[];
}

export interface SlotTable {
  /** A prime, so that no periodic sender stays in step with it. */
  readonly periodSlots: number;
  /** By connection. */
  readonly routes: readonly (readonly Route[])[];
  /** In which the OS server's commands go to all interfaces at once. */
  readonly commandSlot: number;
  readonly linkCount: number;
}

type Path = Omit<Route, 'slots'>;

/** Paths that get the same slots. Demands of one owner are never in use together, so they may overlap. */
interface Demand {
  readonly title: string;
  readonly owner: number;
  readonly paths: readonly Path[];
  count(periodSlots: number): number;
}

/** Along the row first, and then along the column. */
function xyPath(from: Node, to: Node, width: number): Path {
  const link = (x: number, y: number, port: Port): number => (y * width + x) * Port.Count + port;
  const links = [link(from.x, from.y, Port.Inject)];
  for (let { x } = from; x !== to.x; x += Math.sign(to.x - x))
    links.push(link(x, from.y, x < to.x ? Port.East : Port.West));
  for (let { y } = from; y !== to.y; y += Math.sign(to.y - y))
    links.push(link(to.x, y, y < to.y ? Port.South : Port.North));
  return { from, to, links: [...links, link(to.x, to.y, Port.Eject)] };
}

function pathsOf({ from, to }: Connection, width: number): Path[] {
  return from.nodes.flatMap((source) => to.nodes.filter((it) => it !== source).map((it) => xyPath(source, it, width)));
}

function isPrime(number: number): boolean {
  for (let divisor = 2; divisor * divisor <= number; divisor++) if (number % divisor === 0) return false;
  return true;
}

class Reservations {
  private readonly owners: Uint16Array;

  constructor(
    linkCount: number,
    private readonly periodSlots: number,
  ) {
    this.owners = new Uint16Array(linkCount * periodSlots);
  }

  /** Spread as evenly as the free slots allow, or undefined if there are too few. */
  take(demand: Demand): number[] | undefined {
    const count = demand.count(this.periodSlots);
    const slots: number[] = [];
    for (let index = 0; index < count; index++) {
      const ideal = (slots[0] ?? 0) + Math.round((index * this.periodSlots) / count);
      const slot = this.freeFrom(ideal, demand, slots);
      if (slot === undefined) return undefined;
      slots.push(slot);
      for (const { links } of demand.paths)
        links.forEach((link, hop) => (this.owners[this.cell(link, slot + hop)] = demand.owner));
    }
    return slots.sort((a, b) => a - b);
  }

  busiestLink({ paths }: Demand): number {
    const load = (link: number): number =>
      this.owners.subarray(this.cell(link, 0), this.cell(link + 1, 0)).filter((owner) => owner !== FREE).length;
    return paths.flatMap(({ links }) => links).reduce((worst, link) => (load(link) > load(worst) ? link : worst));
  }

  private freeFrom(start: number, { owner, paths }: Demand, taken: readonly number[]): number | undefined {
    for (let step = 0; step < this.periodSlots; step++) {
      const slot = (start + step) % this.periodSlots;
      const isFree = (link: number, hop: number): boolean => {
        const present = this.owners[this.cell(link, slot + hop)];
        return present === FREE || present === owner;
      };
      if (paths.every(({ links }) => links.every(isFree)) && !taken.includes(slot)) return slot;
    }
    return undefined;
  }

  private cell(link: number, slot: number): number {
    return link * this.periodSlots + (slot % this.periodSlots);
  }
}

function describeLink(link: number, width: number): string {
  const tile = Math.floor(link / Port.Count);
  return `the link ${PORT_NAMES[link % Port.Count]} ${tile % width},${Math.floor(tile / width)}`;
}

/** The shortest table in which everything fits. */
export function allocateSlots(
  topology: Topology,
  connections: readonly Connection[],
  slotCycles: number,
  loadPercent: number,
): SlotTable {
  const { width, height } = topology.settings.mesh;
  const linkCount = width * height * Port.Count;
  const paths = connections.map((connection) => pathsOf(connection, width));
  // Programs go to one node at a time and commands to all, so each has the whole tree of routes from the OS servers.
  const tree = connections.flatMap(({ id, kind }) => (kind === 'orders' ? paths[id] : []));
  const loading: Demand = {
    title: 'loading',
    owner: 1,
    paths: tree,
    count: (slots) => Math.ceil((slots * loadPercent) / 100),
  };
  const commands: Demand = { title: 'commands', owner: 2, paths: tree, count: () => 1 };
  const own = new Map<Path, Demand>();
  for (const { id, title, pace = Infinity } of connections.filter((it) => it.kind !== 'orders')) {
    const count = (slots: number): number => Math.max(1, Math.ceil((slots * slotCycles) / pace));
    for (const path of paths[id]) own.set(path, { title, owner: id + 3, paths: [path], count });
  }
  const hardestFirst = [...own.values()].sort(
    (a, b) =>
      b.count(MAX_PERIOD_SLOTS) - a.count(MAX_PERIOD_SLOTS) || b.paths[0].links.length - a.paths[0].links.length,
  );

  let refusal = '';
  for (let periodSlots = MIN_PERIOD_SLOTS; periodSlots <= MAX_PERIOD_SLOTS; periodSlots++) {
    if (!isPrime(periodSlots)) continue;
    const reservations = new Reservations(linkCount, periodSlots);
    const granted = new Map<Demand | undefined, number[]>();
    const unmet = [loading, commands, ...hardestFirst].find((demand) => {
      const slots = reservations.take(demand);
      return !slots || !granted.set(demand, slots);
    });
    if (unmet) {
      refusal = `${unmet.title} does not fit into the network: ${describeLink(reservations.busiestLink(unmet), width)} has no slots left`;
      continue;
    }
    const routes = paths.map((each) =>
      each.map((path) => ({ ...path, slots: granted.get(own.get(path) ?? loading) ?? [] })),
    );
    return { periodSlots, routes, commandSlot: granted.get(commands)?.[0] ?? 0, linkCount };
  }
  throw new InputError(refusal);
}
