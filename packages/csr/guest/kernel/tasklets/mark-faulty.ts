import { type Hart, onlineHarts } from '@faultline/platform/guest/kernel';

/**
 * Tasklet (a). From here on no thread, cross-hart call, interrupt or grace period is given to the hart. Nobody is
 * stopped for this: whoever has just seen the hart online holds a lock that a later step takes too. The monitor has
 * retired it, so no boot brings it back.
 */
export function markFaulty(dead: Hart): void {
  onlineHarts.remove(dead.index);
}
