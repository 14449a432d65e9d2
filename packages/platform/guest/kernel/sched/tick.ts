import { now } from '../../common/index';
import { Attention, type Hart, thisHart } from '../hart';
import { onTick } from '../hooks';
import { instance } from '../instance';
import { Timer } from '../timer';
import type { Thread } from './thread';

const TICK_MICROSECONDS = 250;

/** Ends the current thread's turn. An idle hart does not arm it again. */
export class Tick extends Timer {
  expire(): void {
    const hart = thisHart();
    onTick(hart);
    hart.runQueue.endTurn();
    hart.request(Attention.Balance);
  }
}

export function startTick(hart: Hart, thread: Thread | null): void {
  if (thread !== null && !hart.tick.isArmed) hart.tick.arm(now() + instance.ticks(TICK_MICROSECONDS));
}
