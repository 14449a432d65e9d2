import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { buildForBoard } from '../../../../testing/gcc.js';
import { requireTool } from '../../../../testing/tools.js';
import { loadFirmware } from '@faultline/platform/machine';
import { FIRMWARE } from './systems.js';
import { LineTable } from '../../src/faults/dwarf/line-table.js';

test.for(['-gdwarf-4', '-gdwarf-5', '-gdwarf-5 -gz'])('lines agree with addr2line under %s', (flags, context) => {
  const addr2line = requireTool(context, 'riscv64-unknown-elf-addr2line');
  const elf = buildForBoard(context, join(FIRMWARE, 'sort.c'), ['-O2', ...flags.split(' ')]);

  const { sections, symbols } = loadFirmware(readFileSync(elf));
  const addresses = ['fill', 'insert', 'digest', 'main'].flatMap((name) => {
    const { address, size } = symbols.require(name);
    return Array.from({ length: size / 2 }, (_, index) => address + 2 * index);
  });
  const output = execFileSync(addr2line, ['-e', elf, ...addresses.map((address) => address.toString(16))]);
  const expected = String(output)
    .trim()
    .split('\n')
    .map((line) => line.split(' ')[0]);
  const table = new LineTable(sections);
  expect(addresses.map((address) => table.at(address))).toEqual(expected);
  expect(table.at(0x9000_0000)).toBeUndefined();
});

test('a damaged table gives a line or none', () => {
  const { sections, symbols } = loadFirmware(readFileSync(join(FIRMWARE, 'sort.elf')));
  const lines = sections.find(({ name }) => name === '.debug_line');
  const damage = fc.array(fc.tuple(fc.nat(lines.data.length - 1), fc.nat(255)), { minLength: 1 });
  const property = fc.property(damage, (changes) => {
    const data = Uint8Array.from(lines.data);
    for (const [offset, value] of changes) data[offset] = value;
    const line = new LineTable([{ ...lines, data }, ...sections]).at(symbols.require('insert').address);
    return line === undefined || /:\d/.test(line) || line.endsWith('Infinity');
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
