import type { Core } from './core.js';
import type { Hart } from './hart.js';

interface Event {
  readonly cycle: number;
  readonly target: number;
  readonly payload: unknown;
}

/** Bounds the host's memory where a guest can make a device schedule events faster than they fall due. */
const MAX_EVENTS_PER_HART = 1 << 14;

/** Events in virtual time. Each belongs to one hart's clock; those for one cycle fire in the order they were made. */
export class EventQueue {
  /** For each hart, the soonest first. */
  state: Event[][];
  private readonly handlers: ((payload: unknown) => void)[] = [];

  constructor(
    private readonly core: Core,
    harts: number,
  ) {
    this.state = Array.from({ length: harts }, () => []);
  }

  /** Returns the number under which events reach this handler. */
  addTarget(handler: (payload: unknown) => void): number {
    return this.handlers.push(handler) - 1;
  }

  schedule(target: number, hart: Hart, cycle: number, payload: unknown): void {
    const queue = this.state[hart.id];
    if (queue.length >= MAX_EVENTS_PER_HART || !Number.isFinite(cycle)) return;
    // Time must pass between an event and the one it causes, or a device could hang the host.
    const event = Object.freeze({
      cycle: Math.max(Math.ceil(cycle), hart === this.core.current ? hart.cycle + 1 : 0),
      target,
      payload,
    });
    queue.splice(queue.findLastIndex((other) => other.cycle <= event.cycle) + 1, 0, event);
    hart.eventDue = queue[0].cycle;
    this.core.attention = true;
  }

  cancel(target: number, matches: (payload: unknown) => boolean = () => true): void {
    this.state = this.state.map((queue) => queue.filter((event) => event.target !== target || !matches(event.payload)));
    for (const hart of this.core.harts) this.updateDue(hart);
  }

  fireNext(hart: Hart): void {
    const event = this.state[hart.id].shift();
    this.updateDue(hart);
    if (event) this.handlers[event.target](event.payload);
  }

  updateDue(hart: Hart): void {
    const queue = this.state[hart.id];
    hart.eventDue = queue.length > 0 ? queue[0].cycle : Infinity;
  }
}
