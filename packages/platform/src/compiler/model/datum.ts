import { constant, type LinkSymbol, type Node } from '../ir/ir.js';
import { lazily } from '../source/diagnostic.js';
import type { TS } from '../source/typescript.js';
import type { Extent } from './layout.js';
import type { Routine } from './routine.js';

/** A constant or an address, of 1, 2 or 4 bytes. */
export interface Item {
  readonly offset: number;
  readonly size: number;
  readonly value: Node;
}

export interface DatumDescription {
  readonly extent: () => Extent;
  /** What is not 0. */
  readonly items?: () => readonly Item[];
  /** The code that gives it its first value, if it needs any. */
  readonly initializer?: () => Routine | undefined;
  /** Code to run once all static data is initialised. Data that has any is itself initialised first. */
  readonly finisher?: () => Routine;
  readonly readOnly?: boolean;
  readonly persistent?: boolean;
  readonly className?: string;
  /** For a string. */
  readonly text?: string;
}

/** A piece of static data. One without a name gets no symbol. */
export class Datum implements LinkSymbol {
  readonly items: () => readonly Item[];
  readonly distinct = true;
  /** The data, itself included, that must lie together in this order. */
  group: readonly Datum[] | undefined;

  constructor(
    readonly name: string,
    readonly declaration: TS.Node,
    readonly description: DatumDescription,
  ) {
    this.items = lazily(declaration, 'this value depends on itself', description.items ?? (() => []));
  }

  constantAt(offset: number, size: number): Node | undefined {
    if (!this.description.readOnly) return undefined;
    const items = this.items();
    const item = items[offset / size]?.offset === offset ? items[offset / size] : undefined;
    return item?.size === size ? item.value : undefined;
  }
}

export function stringDatum(text: string, at: TS.Node): Datum {
  const bytes = [...Buffer.from(text), 0];
  return new Datum('', at, {
    readOnly: true,
    text,
    extent: () => ({ size: bytes.length, alignment: 1 }),
    items: () => bytes.map((byte, offset) => ({ offset, size: 1, value: constant(byte) })),
  });
}
