import { type Hart, thisHart } from '@faultline/platform/guest/kernel';

/** Tasklet (c). If the dead hart was itself a designated core, this takes over its recovery tasklets too. */
export function migrateTasklets(dead: Hart): void {
  thisHart().tasklets.adopt(dead.tasklets);
}
