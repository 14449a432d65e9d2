// JSON is YAML, so one parser reads both and gives both line numbers.

import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import type * as Yaml from 'yaml';
import { InputError, readTextFile } from '../../support/index.js';
import { LIMITS } from '../limits.js';
import type { KeyPath, ScenarioSource } from './source.js';

/** Loaded on demand, since a scenario that has passed before needs no parser. */
const yaml = (): typeof Yaml => createRequire(import.meta.url)('yaml') as typeof Yaml;

/** What the parser can only call a bad key. */
const PASTED: readonly (readonly [RegExp, string])[] = [
  [/^\s*```/, 'a Markdown fence is no part of a scenario; remove it'],
  [/^\s*\/[/*]/, 'a comment starts with #'],
  [/\u00a0/, 'this line has a no-break space; write an ordinary one'],
];

/** The composer recurses, and compares each key of a map with every other, so both are bounded before it starts. */
function checkShape(text: string, name: string): void {
  const { Lexer, Parser } = yaml();
  const parser = new Parser();
  const refusal = (problem: string): InputError =>
    new InputError(`${name}:${text.slice(0, parser.offset).split('\n').length}: ${problem}`);
  for (const lexeme of new Lexer().lex(text)) {
    Array.from(parser.next(lexeme));
    // The stack also holds the document and the scalar being read.
    if (parser.stack.length > LIMITS.scenarioDepth + 2) {
      throw refusal(`nested more deeply than the limit of ${LIMITS.scenarioDepth} levels`);
    }
    if (parser.stack.some((token) => 'items' in token && token.items.length > LIMITS.scenarioEntries)) {
      throw refusal(`a list or map has more than the limit of ${LIMITS.scenarioEntries} entries`);
    }
  }
}

/** The offset of the deepest key or item of `path` that the document has. */
function offsetOf(document: Yaml.Document, path: KeyPath): number {
  const { isAlias, isMap, isNode, isScalar, isSeq } = yaml();
  let node: unknown = document.contents;
  let offset = document.contents?.range?.[0] ?? 0;
  for (const key of path) {
    if (isAlias(node)) node = node.resolve(document);
    const pair = isMap(node) && node.items.find((item) => isScalar(item.key) && String(item.key.value) === key);
    const marker = pair ? pair.key : isSeq(node) ? node.items[Number(key)] : undefined;
    if (!isNode(marker) || !marker.range) break;
    offset = marker.range[0];
    node = pair ? pair.value : marker;
  }
  return offset;
}

type Parsed = Required<Pick<ScenarioSource, 'value' | 'lineOf'>>;

function parse(text: string, name: string): Parsed {
  const { LineCounter, parseDocument } = yaml();
  checkShape(text, name);
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, merge: true, prettyErrors: false, logLevel: 'error' });
  const [problem] = [...document.errors, ...document.warnings];
  if (problem) {
    const { line } = lineCounter.linePos(problem.pos[0]);
    const pasted = PASTED.find(([pattern]) => pattern.test(text.split('\n')[line - 1]))?.[1];
    const message = problem.code === 'MULTIPLE_DOCS' ? 'a scenario file holds one document' : problem.message;
    throw new InputError(`${name}:${line}: ${pasted ?? message}`);
  }
  // One line of JSON under such a comment reads as a single text.
  if (/^\s*\/[/*]/.test(text)) throw new InputError(`${name}:1: a comment starts with #`);
  let value: unknown;
  try {
    value = document.toJS({ maxAliasCount: LIMITS.scenarioAliases });
  } catch (error) {
    const { message } = error as Error;
    const excessive = message.startsWith('Excessive alias count');
    throw new InputError(
      `${name}: ${excessive ? `aliases expand beyond the limit of ${LIMITS.scenarioAliases}` : message}`,
    );
  }
  return { value, lineOf: (keys) => lineCounter.linePos(offsetOf(document, keys)).line };
}

/** `name` is what messages call the file. */
export function readYamlSource(path: string, name: string): ScenarioSource {
  const text = readTextFile(path, 'scenario', LIMITS.scenarioBytes);
  let parsed: Parsed | undefined;
  return {
    name,
    folder: dirname(path),
    text,
    get value() {
      return (parsed ??= parse(text, name)).value;
    },
    lineOf: (keys) => (parsed ??= parse(text, name)).lineOf(keys),
  };
}
