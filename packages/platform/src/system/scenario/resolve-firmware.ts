import { BOARD, type Firmware, loadFirmware } from '../../machine/index.js';
import { hex32, InputError, parseInteger } from '../../support/index.js';
import type { Overrides } from '../api/image.js';
import type { Symbols } from '../api/map.js';
import { LIMITS } from '../limits.js';
import { firmwareSymbols, type MemoryTest } from '../map/firmware-map.js';
import type { FirmwareSettings, MachineSettings } from './scenario.js';
import type { CheckedScenario } from './schema.js';
import { type Position, readNamedFile } from './source.js';
import { integerOverride, RANGES } from './values.js';

type Loading = Partial<Pick<FirmwareSettings, 'format' | 'loadAddress' | 'entry'>>;

export function memoryTest({ ramBytes, memory }: MachineSettings): MemoryTest {
  const ranges = [{ address: BOARD.ram, size: ramBytes }, ...memory.filter(({ type }) => type !== 'constant')];
  return (at) => ranges.some(({ address, size }) => at >= address && at < address + size);
}

/** Loads a firmware file as its scenario says. */
export function loadAs(bytes: Uint8Array, name: string, { format, loadAddress, entry }: Loading): Firmware {
  const options = { name, format: format === 'raw' ? 'binary' : format, loadAddress } as const;
  const address = entry === undefined ? undefined : parseInteger(entry);
  const firmware = loadFirmware(bytes, { ...options, entry: address });
  if (entry === undefined || address !== undefined) return firmware;
  // Nothing has been copied yet when the first instruction runs, so the entry is where its symbol was loaded.
  return loadFirmware(bytes, {
    ...options,
    entry: firmwareSymbols(firmware, () => false).resolve(entry).physicalAddress,
  });
}

/** Where a range of the result lies. Without a size, it runs to the end of its symbol. */
export function resultRange(
  symbols: Symbols,
  range: FirmwareSettings['result']['memory'][number],
): { start: number; size: number } {
  const { address, physicalAddress, symbol } = symbols.resolve(range.address);
  const size = range.size ?? (symbol ? symbol.address + symbol.size - address : 0);
  if (size <= 0) throw new InputError(`the file gives no size for ${range.address}, so the scenario must`);
  if (size > LIMITS.resultBytes)
    throw new InputError(`${range.address} is larger than the limit of ${LIMITS.resultBytes} bytes`);
  return { start: physicalAddress, size };
}

function checkPlaces(
  { end, detected, result }: FirmwareSettings,
  firmware: Firmware,
  isMemory: MemoryTest,
  position: Position,
): void {
  const symbols = firmwareSymbols(firmware, isMemory);
  const { symbol } = end;
  if (symbol !== undefined) position.at('end', 'symbol').attempt(() => symbols.resolve(symbol));
  detected.forEach((place, index) => position.at('detected', index).attempt(() => symbols.resolve(place)));
  result.memory.forEach((range, index) => {
    const place = position.at('result', 'memory', index);
    const { start, size } = place.attempt(() => resultRange(symbols, range));
    if (!isMemory(start) || !isMemory(start + size - 1))
      throw place.error(`${size} bytes at ${hex32(start)} are not all memory`);
  });
}

/** `given` holds the file's bytes where it is the target itself, and there is no scenario to blame. */
export function resolveFirmware(
  checked: NonNullable<CheckedScenario['firmware']>,
  position: Position,
  machine: MachineSettings,
  overrides: Overrides,
  given?: Uint8Array,
): { settings: FirmwareSettings; program: Uint8Array } {
  const { file, entry, end = {}, result = {}, detected = [] } = checked;
  const program = given ?? readNamedFile(position.at('file'), file, 'firmware', LIMITS.firmwareBytes);
  const loadAddress = integerOverride('--load-address', overrides.loadAddress, RANGES.word) ?? checked.loadAddress;
  const load = (): Firmware => loadAs(program, file, { format: checked.format, loadAddress, entry });
  const firmware = given ? load() : position.attempt(load);
  if (loadAddress !== undefined && firmware.format !== 'binary') {
    throw new InputError(`${file} holds its own addresses; a load address is for a raw binary`);
  }
  const settings: FirmwareSettings = {
    format: firmware.format === 'binary' ? 'raw' : firmware.format,
    loadAddress,
    entry,
    end,
    result: { console: result.console ?? true, exitCode: result.exitCode ?? true, memory: result.memory ?? [] },
    detected: [detected].flat(),
  };
  checkPlaces(settings, firmware, memoryTest(machine), position);
  return { settings, program };
}
