import { InputError } from '../support/input-error.js';
import type { ConstantRegion, Engine, MachineConfig, MemoryRegion, Region } from './api/config.js';
import type { Firmware } from './api/firmware.js';
import { BOARD, hex, MACHINE_DEFAULTS, MACHINE_LIMITS } from './board.js';
import { PAGE_BYTES } from './core/layout.js';
import type { Capacity } from './core/transactions.js';

/** A configuration that has been checked, with its defaults filled in. */
export interface Settings {
  readonly harts: number;
  readonly ramBytes: number;
  readonly clockHz: number;
  readonly seed: number;
  readonly roundCycles: number;
  readonly engine: Engine;
  readonly translateAfter: number;
  /** The main RAM first. */
  readonly memory: readonly MemoryRegion[];
  readonly constants: readonly ConstantRegion[];
  /** Absent where the user's own regions take its place. */
  readonly bootRom: MemoryRegion | undefined;
  readonly transactions: Capacity | undefined;
  readonly checkFences: boolean;
  readonly consoleLimitBytes: number;
  readonly traceLimit: number;
}

const ADDRESS_SPACE = 2 ** 32;
const BOOT_ROM: MemoryRegion = { kind: 'rom', base: BOARD.bootRom, size: 0xf000 };
const TRANSLATE_AFTER = 8000;
const DEFAULT_CAPACITY: Capacity = { readLines: 1024, writeLines: 256 };
const MAX_LINES = 1 << 16;
const MAX_CLOCK_HZ = 1e11;
const MIN_CLOCK_HZ = 1000;
const MAX_OUTPUT_ITEMS = 1 << 26;

export function overlaps(a: Pick<Region, 'base' | 'size'>, b: Pick<Region, 'base' | 'size'>): boolean {
  return a.base < b.base + b.size && b.base < a.base + a.size;
}

export function describeRange({ base, size }: Pick<Region, 'base' | 'size'>): string {
  return `${hex(base)}..${hex(base + size - 1)}`;
}

export function checkInteger(what: string, value: number, least: number, most: number): number {
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  throw new InputError(`${what} must be a whole number from ${least} to ${most}, not ${value}`);
}

function checkRegions(regions: readonly Region[]): void {
  if (regions.length > MACHINE_LIMITS.regions + 1)
    throw new InputError(`a machine has at most ${MACHINE_LIMITS.regions} further regions`);
  regions.forEach((region, index) => {
    const { kind, base, size } = region;
    checkInteger(`the address of a ${kind} region`, base, 0, ADDRESS_SPACE - 1);
    checkInteger(`the size of the ${kind} region at ${hex(base)}`, size, 1, ADDRESS_SPACE - base);
    const other = regions.slice(0, index).find((earlier) => overlaps(earlier, region));
    if (!other) return;
    const name = other === regions[0] ? 'the main RAM' : `the ${other.kind} region`;
    throw new InputError(`the ${kind} region at ${describeRange(region)} overlaps ${name} at ${describeRange(other)}`);
  });
  const total = regions.reduce((sum, { kind, size }) => sum + (kind === 'constant' ? 0 : size), 0);
  if (total > MACHINE_LIMITS.memoryBytes) {
    throw new InputError(
      `RAM and ROM come to ${Math.ceil(total / 2 ** 20)} MiB, and the limit is ${MACHINE_LIMITS.memoryBytes >> 20} MiB`,
    );
  }
}

/** A linker script may put `tohost` and `fromhost` where there is no memory. */
function addMailboxes(regions: Region[], firmware: Firmware): void {
  for (const name of ['tohost', 'fromhost']) {
    const base = firmware.symbols.find(name)?.address;
    if (base === undefined || base + 8 > ADDRESS_SPACE) continue;
    const mailbox = { kind: 'ram', base, size: 8 } as const;
    const loaded = firmware.segments.some((segment) =>
      overlaps({ base: segment.virtualAddress, size: segment.memorySize }, mailbox),
    );
    if (!loaded && !regions.some((region) => overlaps(region, mailbox))) regions.push(mailbox);
  }
}

function capacityOf({ transactions }: MachineConfig): Capacity | undefined {
  if (!transactions) return undefined;
  const { readLines = DEFAULT_CAPACITY.readLines, writeLines = DEFAULT_CAPACITY.writeLines } =
    transactions === true ? {} : transactions;
  return {
    readLines: checkInteger('the lines that a transaction may read', readLines, 1, MAX_LINES),
    writeLines: checkInteger('the lines that a transaction may write', writeLines, 1, MAX_LINES),
  };
}

export function resolveSettings(config: MachineConfig, firmware: Firmware): Settings {
  const { engine = 'jit' } = config;
  if (engine !== 'jit' && engine !== 'interpreter')
    throw new InputError(`the engine must be jit or interpreter, not "${String(engine)}"`);
  const ramBytes = checkInteger(
    'the size of RAM in bytes',
    config.ramBytes ?? MACHINE_DEFAULTS.ramBytes,
    PAGE_BYTES,
    MACHINE_LIMITS.ramBytes,
  );
  const regions: Region[] = [{ kind: 'ram', base: BOARD.ram, size: ramBytes }, ...(config.regions ?? [])];
  checkRegions(regions);
  addMailboxes(regions, firmware);
  const bootRom = regions.some((region) => overlaps(region, BOOT_ROM)) ? undefined : BOOT_ROM;
  return {
    harts: checkInteger('the number of harts', config.harts ?? 1, 1, MACHINE_LIMITS.harts),
    ramBytes,
    clockHz: checkInteger('the clock in Hz', config.clockHz ?? MACHINE_DEFAULTS.clockHz, MIN_CLOCK_HZ, MAX_CLOCK_HZ),
    seed: checkInteger('the seed', config.seed ?? 0, 0, Number.MAX_SAFE_INTEGER),
    roundCycles: checkInteger(
      'the length of a round',
      config.roundCycles ?? MACHINE_DEFAULTS.roundCycles,
      1,
      MACHINE_LIMITS.roundCycles,
    ),
    engine,
    translateAfter: checkInteger(
      'translateAfter',
      config.translateAfter ?? TRANSLATE_AFTER,
      1,
      Number.MAX_SAFE_INTEGER,
    ),
    memory: [...regions.filter((region) => region.kind !== 'constant'), ...(bootRom ? [bootRom] : [])],
    constants: regions.filter((region) => region.kind === 'constant'),
    bootRom,
    transactions: capacityOf(config),
    checkFences: config.checkFences ?? false,
    consoleLimitBytes: checkInteger(
      'the console limit',
      config.consoleLimitBytes ?? MACHINE_DEFAULTS.consoleLimitBytes,
      0,
      MAX_OUTPUT_ITEMS,
    ),
    traceLimit: checkInteger('the trace limit', config.traceLimit ?? MACHINE_DEFAULTS.traceLimit, 0, MAX_OUTPUT_ITEMS),
  };
}
