import { resolve } from 'node:path';
import { InputError, isInputError, readInputFile } from '../../support/index.js';

export type KeyPath = readonly PropertyKey[];

/** A scenario, or a part of one, that has not been checked yet. */
export interface ScenarioSource {
  /** The file, or what stands for it in messages. */
  readonly name: string;
  /** Where its relative paths start. */
  readonly folder: string;
  /** Of a file. Its `value` is parsed when it is first needed, which may throw. */
  readonly text?: string;
  readonly value: unknown;
  lineOf?(path: KeyPath): number;
}

/** A place in a source, which errors name by file, line and key. */
export class Position {
  constructor(
    readonly source: ScenarioSource,
    readonly path: KeyPath = [],
  ) {}

  at(...keys: PropertyKey[]): Position {
    return new Position(this.source, [...this.path, ...keys]);
  }

  error(message: string): InputError {
    const line = this.source.lineOf ? `:${this.source.lineOf(this.path)}` : '';
    const keys = this.path.map((key) => (typeof key === 'number' ? `[${key}]` : `.${String(key)}`)).join('');
    return new InputError(`${this.source.name}${line}: ${keys === '' ? '' : `${keys.replace(/^\./, '')}: `}${message}`);
  }

  /** Blames this place for an input error. Any other is a defect, and stays as it is. */
  blame(error: unknown): unknown {
    return isInputError(error) ? this.error(error.message) : error;
  }

  attempt<Result>(action: () => Result): Result {
    try {
      return action();
    } catch (error) {
      throw this.blame(error);
    }
  }
}

/** Reads a file that the scenario names at `position`. */
export function readNamedFile(position: Position, file: string, what: string, maxBytes: number): Uint8Array {
  return position.attempt(() => readInputFile(pathFrom(position, file), what, maxBytes));
}

/** A scenario written on Windows has backslashes in its paths. */
export function pathFrom(position: Position, file: string): string {
  return resolve(position.source.folder, file.replaceAll('\\', '/'));
}
