export type * from './api/config.js';
export type * from './api/device.js';
export type * from './api/firmware.js';
export type * from './api/machine.js';
export type * from './api/observation.js';
export type * from './api/run.js';
export { BOARD, MACHINE_DEFAULTS, MACHINE_LIMITS, PC_REGISTER, REGISTER_NAMES, hex } from './board.js';

import type { MachineConfig } from './api/config.js';
import type { Firmware, LoadOptions } from './api/firmware.js';
import type { Machine } from './api/machine.js';
import type { TrapEvent } from './api/observation.js';

export declare function loadFirmware(bytes: Uint8Array, options?: LoadOptions): Firmware;
export declare function createMachine(firmware: Firmware, config?: MachineConfig): Machine;
/** One sentence on a trap: its cause and symbol, and for an illegal instruction the likely missing extension. */
export declare function explainTrap(trap: TrapEvent, firmware: Firmware): string;
