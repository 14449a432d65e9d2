// What a plugin adds to the command line: its paper's experiments, and commands of its own.

import type { OptionValue } from '../../compiler/index.js';
import type { Overrides, Target } from './image.js';
import type { OptionSpecs } from './plugin.js';
import type { System } from './system.js';

/** A figure with its 95% interval. */
export interface Estimate {
  readonly value: number;
  readonly low: number;
  readonly high: number;
}

/** `null` is a figure that does not exist, such as one that the paper does not give. */
export type Cell = string | number | Estimate | null;

export interface Column {
  readonly title: string;
  /** `percent` shows a share from 0 to 1 as a percentage, and `ratio` adds `×`. */
  readonly format?: 'percent' | 'ratio' | 'integer';
  /** Holds the paper's figures, not ours. */
  readonly paper?: boolean;
}

/** A table, and with `chart` the data of a figure. */
export interface Table {
  readonly title: string;
  readonly columns: readonly (string | Column)[];
  readonly rows: readonly (readonly Cell[])[];
  readonly notes?: readonly string[];
  /** `x` and `y` are titles of columns. */
  readonly chart?: {
    readonly kind: 'bar' | 'line';
    readonly x: string;
    readonly y: readonly string[];
    readonly yLabel?: string;
    readonly log?: boolean;
  };
}

/** What the caller lends to an experiment or command. The faults layer extends it with runs and campaigns. */
export interface Laboratory {
  /** A small sample will do. */
  readonly quick: boolean;
  build(target: Target, overrides?: Overrides): Promise<System>;
  /** One line for the person waiting. */
  progress(message: string): void;
}

export interface PaperExperiment {
  /** Such as `table-3`. */
  readonly name: string;
  readonly title: string;
  /** May declare its parameter as an extension of `Laboratory`. */
  run(laboratory: Laboratory): Promise<readonly Table[]>;
}

/** `faultline PLUGIN NAME ARGUMENTS… --option value`. */
export interface PluginCommand {
  readonly name: string;
  readonly description: string;
  /** As in `['<target>', '[class]']`. */
  readonly arguments?: readonly string[];
  readonly options?: OptionSpecs;
  run(
    args: readonly string[],
    options: Readonly<Record<string, OptionValue>>,
    laboratory: Laboratory,
  ): Promise<readonly (Table | string)[]>;
}
