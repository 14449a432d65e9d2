import { PAGE_BYTES } from '../../../guest/abi/index.js';
import { MACHINE_DEFAULTS } from '../../machine/index.js';
import { formatSize, InputError } from '../../support/index.js';
import type { Overrides } from '../api/image.js';
import { LIMITS } from '../limits.js';
import type { MachineSettings } from './scenario.js';
import type { CheckedScenario } from './schema.js';
import type { Position } from './source.js';
import { integerOverride, labelled, MAX_WORD, RANGES, toSize } from './values.js';

export function resolveMachine(checked: CheckedScenario, root: Position, overrides: Overrides): MachineSettings {
  const { machine = {}, instances = [] } = checked;
  const instanceHarts = instances.reduce((total, { harts = 1 }) => total + harts, 0);
  if (instanceHarts > LIMITS.harts) {
    throw root.at('instances').error(`they have ${instanceHarts} harts, and the limit is ${LIMITS.harts}`);
  }
  const ramBytes =
    overrides.ram === undefined ? machine.ram : labelled('--ram', () => toSize(overrides.ram, RANGES.ram));
  if (ramBytes !== undefined && ramBytes % PAGE_BYTES !== 0) {
    const message = `${formatSize(ramBytes)} is not a multiple of ${formatSize(PAGE_BYTES)}`;
    throw overrides.ram === undefined ? root.at('machine', 'ram').error(message) : new InputError(`--ram: ${message}`);
  }
  const memory = (machine.memory ?? []).map(({ type, address, size, value }, index, all) => {
    const position = root.at('machine', 'memory', index);
    if (address + size > MAX_WORD + 1) throw position.error('it ends beyond the 32-bit address space');
    if (value !== undefined && type !== 'constant')
      throw position.at('value').error('only a constant range has a value');
    const other = all.findIndex((range) => range.address < address + size && address < range.address + range.size);
    if (other < index) throw position.error(`it overlaps memory[${other}]`);
    return { type, address, size, value: value ?? 0 };
  });
  return {
    harts: integerOverride('--harts', overrides.harts, RANGES.harts) ?? machine.harts ?? Math.max(instanceHarts, 1),
    ramBytes: ramBytes ?? MACHINE_DEFAULTS.ramBytes,
    clockHz: machine.clockHz ?? MACHINE_DEFAULTS.clockHz,
    roundCycles: integerOverride('--round', overrides.roundCycles, RANGES.roundCycles) ?? machine.roundCycles,
    seed: integerOverride('--seed', overrides.seed, RANGES.seed) ?? machine.seed ?? 0,
    checkFences: overrides.checkFences ?? machine.checkFences ?? false,
    memory,
  };
}
