import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { jsonSchema } from './check.js';

const published = new URL('../../../schema/scenario.schema.json', import.meta.url);

test('the published JSON Schema is current; FAULTLINE_UPDATE=1 writes it anew', () => {
  if (process.env.FAULTLINE_UPDATE) writeFileSync(published, JSON.stringify(jsonSchema(), null, 2));
  expect(JSON.parse(readFileSync(published, 'utf8'))).toEqual(jsonSchema());
});
