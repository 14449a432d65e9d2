import { MACHINE_LIMITS, BOARD } from '../machine/index.js';

const MEBI = 1 << 20;

/** The version of the scenario format that this release writes, and the newest that it reads. */
export const SCENARIO_VERSION = 1;

/** Input beyond these is refused at once. */
export const LIMITS = {
  scenarioBytes: MEBI,
  scenarioDepth: 32,
  /** In one list or map. */
  scenarioEntries: 4096,
  scenarioAliases: 1000,
  /** Values in a scenario, once its aliases are expanded. */
  scenarioValues: 200_000,
  firmwareBytes: MACHINE_LIMITS.firmwareBytes,
  diskBytes: 64 * MEBI,
  inputBytes: 16 * MEBI,
  /** One memory range of a firmware's result. */
  resultBytes: MEBI,
  harts: MACHINE_LIMITS.harts,
  ramBytes: MACHINE_LIMITS.ramBytes,
  memoryRanges: MACHINE_LIMITS.regions,
  roundCycles: MACHINE_LIMITS.roundCycles,
  virtioSlots: BOARD.virtioSlots,
  stackBytes: MEBI / 2,
  plugins: 64,
} as const;
