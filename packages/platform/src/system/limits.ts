const MEBI = 1 << 20;

/** The version of the scenario format that this release writes, and the newest that it reads. */
export const SCENARIO_VERSION = 1;

/** Input beyond these is refused at once. */
export const LIMITS = {
  scenarioBytes: MEBI,
  scenarioDepth: 32,
  /** Values in a scenario, once its YAML aliases are expanded. */
  scenarioValues: 200_000,
  firmwareBytes: 256 * MEBI,
  diskBytes: 64 * MEBI,
  inputBytes: 16 * MEBI,
  harts: 64,
  ramBytes: 1024 * MEBI,
  memoryRanges: 16,
  virtioSlots: 8,
  plugins: 64,
  resultBytes: MEBI,
} as const;
