import { InputError } from '../support/input-error.js';
import type { Firmware, Segment } from './api/firmware.js';
import { BOARD, hex } from './board.js';
import type { Core } from './core/core.js';
import { Word } from './core/layout.js';
import { describeBoard } from './devices/device-tree.js';
import { flattenTree } from './devices/flattened-tree.js';
import { hostWrite } from './memory/direct.js';
import { NOT_MEMORY } from './memory/physical.js';
import { describeRange, overlaps } from './settings.js';

const A0 = 10;
const A1 = 11;
const TREE_ALIGNMENT = 2 << 20;

interface Range {
  readonly base: number;
  readonly size: number;
}

/** The parts of a segment that need memory. A linker may put the file's headers and padding in a segment too. */
function neededParts(segment: Segment, { sections }: Firmware): Range[] {
  const { physicalAddress, virtualAddress, data, memorySize } = segment;
  // Zeros of a segment that runs elsewhere are never loaded: start-up code clears them where they run.
  const size = physicalAddress === virtualAddress ? memorySize : data.length;
  if (!sections.some((section) => section.allocated)) {
    const hasHeaders = Buffer.from(data.subarray(0, 4)).toString('latin1') === '\x7fELF';
    const skipped = hasHeaders ? Math.min(size, 0x1000) : 0;
    return [{ base: physicalAddress + skipped, size: size - skipped }];
  }
  return sections
    .filter(
      (section) =>
        section.allocated &&
        section.address >= virtualAddress &&
        section.address + section.size <= virtualAddress + size,
    )
    .map((section) => ({ base: section.address - virtualAddress + physicalAddress, size: section.size }));
}

function outsideMemory(core: Core, { base, size }: Range): InputError {
  const { ramBytes } = core.settings;
  const advice =
    base >= BOARD.ram && base <= BOARD.ram + ramBytes
      ? `it needs at least ${Math.ceil((base + size - BOARD.ram) / 1024)} KiB of RAM`
      : `link it at ${hex(BOARD.ram)}, or declare a RAM or ROM region there in a scenario`;
  const ram = describeRange(core.settings.memory[0]);
  return new InputError(
    `the firmware has ${size} bytes at ${describeRange({ base, size })}, outside memory (RAM is ${ram}); ${advice}`,
  );
}

function loadSegment(core: Core, segment: Segment, firmware: Firmware): void {
  const regions = core.settings.memory.filter((region) => region !== core.settings.bootRom);
  const common = (a: Range, b: Range): Range => {
    const base = Math.max(a.base, b.base);
    return { base, size: Math.max(0, Math.min(a.base + a.size, b.base + b.size) - base) };
  };
  for (const part of neededParts(segment, firmware)) {
    if (regions.reduce((sum, region) => sum + common(region, part).size, 0) < part.size)
      throw outsideMemory(core, part);
  }
  const { physicalAddress, data } = segment;
  for (const region of regions) {
    const { base, size } = common(region, { base: physicalAddress, size: data.length });
    if (size > 0) hostWrite(core, base, data.subarray(base - physicalAddress, base - physicalAddress + size));
  }
}

/** Where QEMU puts it, near the top of RAM. Where RAM is small or the firmware is there, in the boot ROM. */
function placeTree(core: Core, firmware: Firmware, size: number): number | undefined {
  const { ramBytes, bootRom } = core.settings;
  const base = Math.floor((BOARD.ram + ramBytes - size) / TREE_ALIGNMENT) * TREE_ALIGNMENT;
  const taken = firmware.segments.some(({ physicalAddress, virtualAddress, memorySize }) =>
    [physicalAddress, virtualAddress].some((start) => overlaps({ base: start, size: memorySize }, { base, size })),
  );
  if (base > BOARD.ram && !taken) return base;
  return bootRom && size <= bootRom.size ? bootRom.base : undefined;
}

/** Loads the firmware and the device tree, and puts harts and devices in their state at cycle 0. */
export function boot(core: Core, firmware: Firmware): void {
  for (const segment of firmware.segments) loadSegment(core, segment, firmware);
  if (firmware.entry % 2 !== 0 || core.memory.hostOf(firmware.entry, 2) === NOT_MEMORY) {
    throw new InputError(
      `the entry point ${hex(firmware.entry)} is ${firmware.entry % 2 === 0 ? 'outside memory' : 'odd'}`,
    );
  }
  const tree = flattenTree(describeBoard(core.settings, core.bus.devices));
  const treeAddress = placeTree(core, firmware, tree.length);
  if (treeAddress !== undefined) hostWrite(core, treeAddress, tree);
  for (const hart of core.harts) {
    hart.words[Word.Pc] = firmware.entry;
    hart.words[A0] = hart.id;
    hart.words[A1] = treeAddress ?? 0;
    core.timers.update(hart);
  }
  for (const device of core.bus.devices) device.start?.();
  core.refresh();
}
