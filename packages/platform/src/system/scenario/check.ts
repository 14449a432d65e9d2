// Checks values against schemas. Loading zod takes tens of milliseconds, so this module is imported on demand.

import { z } from 'zod';
import { parseInteger, unknownName } from '../../support/index.js';
import type { SettingsSchema } from '../api/plugin.js';
import { LIMITS, SCENARIO_VERSION } from '../limits.js';
import { type CheckedDomain, type CheckedScenario, domainSchema, scenarioSchema } from './schema.js';
import type { Position } from './source.js';

type Issue = z.core.$ZodIssue;

const KINDS: Readonly<Record<string, string>> = {
  object: 'a map',
  record: 'a map',
  array: 'a list',
  string: 'text',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
};

function described(value: unknown): string {
  if (Array.isArray(value)) return KINDS.array;
  return typeof value === 'object' ? KINDS.object : String(JSON.stringify(value)).slice(0, 60);
}

function wording(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code === 'unrecognized_keys' && issue.inst instanceof z.ZodObject) {
    return unknownName('key', issue.keys[0], Object.keys(issue.inst.shape)).message;
  }
  if (issue.input === undefined) return 'this key is missing';
  if (issue.code === 'invalid_type') {
    return `expected ${KINDS[issue.expected] ?? issue.expected}, but got ${described(issue.input)}`;
  }
  if (issue.code === 'invalid_value')
    return unknownName('value', String(issue.input), issue.values.map(String)).message;
  if (issue.code === 'invalid_union' && typeof issue.discriminator === 'string' && Array.isArray(issue.options)) {
    const given = (issue.input as Record<string, unknown>)[issue.discriminator];
    return given === undefined
      ? 'this key is missing'
      : unknownName('value', String(given), issue.options.map(String)).message;
  }
  if (issue.code === 'invalid_union' && issue.errors.length > 0) return `${described(issue.input)} does not fit here`;
  return undefined;
}

/** A misspelt key explains a missing one, and of a union's branches the one of the right type knows the most. */
function mostTelling(issues: readonly Issue[]): { path: PropertyKey[]; message: string } {
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  if (issue.code === 'unrecognized_keys') return { path: [...issue.path, issue.keys[0]], message: issue.message };
  if (issue.code !== 'invalid_union') return issue;
  const fits = (branch: readonly Issue[]): boolean =>
    !branch.some(({ code, path }) => path.length === 0 && (code === 'invalid_type' || code === 'invalid_union'));
  const branch = issue.errors.find(fits);
  if (!branch) return issue;
  const inner = mostTelling(branch);
  return { path: [...issue.path, ...inner.path], message: inner.message };
}

/** A bounded copy, without the keys that have no value, as in a line that says only `plugins:`. */
function tidied(root: unknown, position: Position): unknown {
  let count = 0;
  const copy = (value: unknown, depth: number): unknown => {
    if (depth > LIMITS.scenarioDepth)
      throw position.error(`nested more deeply than the limit of ${LIMITS.scenarioDepth} levels`);
    if (++count > LIMITS.scenarioValues) throw position.error(`more than the limit of ${LIMITS.scenarioValues} values`);
    if (Array.isArray(value)) return value.map((item) => copy(item ?? undefined, depth + 1));
    if (typeof value !== 'object' || value === null) return value;
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, copy(item ?? undefined, depth + 1)]));
  };
  return copy(root, 0);
}

function check<Value>(schema: z.ZodType<Value>, value: unknown, position: Position): Value {
  // Compiling a schema costs more than it saves on one value.
  const result = schema.safeParse(tidied(value, position), { error: wording, jitless: true });
  if (result.success) return result.data;
  const { path, message } = mostTelling(result.error.issues);
  throw position.at(...path).error(message);
}

export function checkScenario(position: Position): CheckedScenario {
  const { value } = position.source;
  if (value === null || value === undefined) throw position.error('the scenario is empty');
  // A later format may have keys that this one lacks, and the version is then the cause to name.
  const version = parseInteger(String((value as { version?: unknown }).version)) ?? SCENARIO_VERSION;
  if (version > SCENARIO_VERSION) {
    throw position
      .at('version')
      .error(`this release reads formats up to ${SCENARIO_VERSION}; upgrade @faultline/platform`);
  }
  return check(scenarioSchema, value, position);
}

export function checkDomain(value: unknown, position: Position): CheckedDomain {
  return check(domainSchema, value, position);
}

/** An unknown key is an error in a plugin's section too, so its `object` is the strict one. */
export function checkSection(schema: SettingsSchema<unknown>, value: unknown, position: Position): unknown {
  const strictZod = { ...z, object: z.strictObject } as unknown as typeof z;
  return JSON.parse(JSON.stringify(check(schema(strictZod), value, position)) ?? 'null');
}

export function jsonSchema(): Record<string, unknown> {
  return z.toJSONSchema(scenarioSchema, { io: 'input' });
}
