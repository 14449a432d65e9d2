import { isAbsolute, relative } from 'node:path';
import { InputError, nearestName } from '../../support/index.js';
import type { TS } from './typescript.js';

const MOST_REPORTED = 10;
const WIDEST_EXCERPT = 160;

/** Source that is outside the language. The message is complete, with file, line and caret. */
export class CompileError extends InputError {}

function shownPath(file: string): string {
  const near = relative(process.cwd(), file);
  return near.startsWith('..') || isAbsolute(near) ? file : near;
}

export function describeAt(file: TS.SourceFile, start: number, length: number, message: string): string {
  const { line, character } = file.getLineAndCharacterOfPosition(start);
  const from = Math.max(0, character - WIDEST_EXCERPT / 2);
  const text = file.text.slice(start - character + from, start + WIDEST_EXCERPT / 2).split(/\r\n?|\n/)[0];
  const indent = text.slice(0, character - from).replace(/[^\t]/g, ' ');
  const caret = '^'.padEnd(Math.min(length, text.length - indent.length), '~');
  return `${shownPath(file.fileName)}:${line + 1}:${character + 1}: ${message}\n  ${text}\n  ${indent}${caret}`;
}

export function fail(node: TS.Node, message: string): never {
  throw new CompileError(describeAt(node.getSourceFile(), node.getStart(), node.getWidth(), message));
}

/** The end of a message about an unknown name. */
export function suggestion(name: string, candidates: Iterable<string>): string {
  const nearest = nearestName(name, candidates);
  return nearest === undefined ? '' : `; did you mean "${nearest}"?`;
}

/** One error for several diagnostics. */
export function summarize(messages: readonly string[]): InputError {
  const unique = [...new Set(messages)];
  const more = unique.length > MOST_REPORTED ? [`and ${unique.length - MOST_REPORTED} more errors`] : [];
  return new InputError([...unique.slice(0, MOST_REPORTED), ...more].join('\n'));
}

/** Computes a value when it is first asked for. Asking again meanwhile is a cycle in the source at `node`. */
export function lazily<T>(node: TS.Node, cycle: string, compute: () => T): () => T {
  let result: { value: T } | undefined;
  let running = false;
  return () => {
    if (result) return result.value;
    if (running) fail(node, cycle);
    running = true;
    try {
      result = { value: compute() };
      return result.value;
    } finally {
      running = false;
    }
  };
}
