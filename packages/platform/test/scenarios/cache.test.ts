import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildImage } from '@faultline/platform/system';
import { expect, test } from 'vitest';
import { firmwarePath } from '../../../../testing/firmware.js';
import { scratchFolder } from '../../../../testing/scratch.js';

test('a remembered scenario gives the same image and the same errors, and an edit is noticed', async () => {
  const text = (harts, symbol) =>
    `machine: { harts: ${harts} }\nfirmware:\n  file: ${firmwarePath('tiny.elf')}\n  end: { symbol: ${symbol} }\n`;
  const cwd = scratchFolder({ 'good.yaml': text(1, 'finish'), 'bad.yaml': text(1, 'nowhere') });
  const options = { cwd, cache: join(cwd, 'cache') };
  const first = await buildImage('good.yaml', options);
  expect(readdirSync(options.cache)).toHaveLength(1);
  expect(await buildImage('good.yaml', options)).toEqual(first);
  for (let time = 0; time < 2; time++) await expect(buildImage('bad.yaml', options)).rejects.toThrow(/^bad\.yaml:4: /);
  writeFileSync(join(cwd, 'good.yaml'), text(2, 'finish'));
  expect((await buildImage('good.yaml', options)).scenario.machine.harts).toBe(2);
});
