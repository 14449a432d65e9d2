// Writes the boot manifest, whose records guest/abi/manifest.ts defines.

import {
  DeviceField,
  DomainField,
  DomainFlag,
  InstanceField,
  MachineField,
  SegmentField,
} from '../../../guest/abi/index.js';
import type { Domain, Instance } from '../scenario/scenario.js';

const WORD_BYTES = 4;
const WORD_BITS = 32;

/** Each plugin's words for one record. */
export type Extensions = readonly { readonly id: number; readonly words: readonly number[] }[];

/** Values by the fields of one of the enums. */
type Fields<Field extends number> = Readonly<Record<Field, number>>;
export type SegmentFields = Fields<Exclude<SegmentField, SegmentField.Words>>;
/** The fields of an instance that only the layout knows. */
export type InstanceAddresses = Fields<
  Exclude<
    InstanceField,
    | InstanceField.Name
    | InstanceField.Index
    | InstanceField.FirstHart
    | InstanceField.HartCount
    | InstanceField.Awaited
    | InstanceField.DomainCount
    | InstanceField.Domains
    | InstanceField.Extensions
    | InstanceField.Words
  >
>;

export interface PlacedDomain {
  readonly domain: Domain;
  readonly entry: number;
  readonly stackTop: number;
  readonly segments: readonly SegmentFields[];
  readonly extensions: Extensions;
}

/** Words that will lie at `base`. The first record comes first, and is filled in once all that it points to is known. */
class Table {
  private readonly words: number[];

  constructor(
    private readonly base: number,
    firstRecordWords: number,
  ) {
    this.words = new Array<number>(firstRecordWords).fill(0);
  }

  /** Each of these returns the address of what it added. */
  add(words: readonly number[]): number {
    const address = this.base + this.words.length * WORD_BYTES;
    for (const word of words) this.words.push(word);
    return address;
  }

  /** Integer keys keep their numeric order, which is the order of the fields. */
  records(records: readonly Fields<never>[]): number {
    return this.add(records.flatMap((record) => Object.values<number>(record)));
  }

  text(text: string): number {
    const bytes = Buffer.alloc((Math.floor(text.length / WORD_BYTES) + 1) * WORD_BYTES);
    bytes.write(text, 'latin1');
    return this.add(
      Array.from({ length: bytes.length / WORD_BYTES }, (_, index) => bytes.readUInt32LE(index * WORD_BYTES)),
    );
  }

  extensions(extensions: Extensions): number {
    return extensions.length === 0
      ? 0
      : this.add([...extensions.flatMap(({ id, words }) => [id, words.length, ...words]), 0]);
  }

  finish(firstRecord: Fields<never>): Uint8Array {
    Object.assign(this.words, firstRecord);
    const bytes = Buffer.alloc(this.words.length * WORD_BYTES);
    this.words.forEach((word, index) => bytes.writeUInt32LE(word >>> 0, index * WORD_BYTES));
    return bytes;
  }
}

function affinityWord(harts: readonly number[], first: number): number {
  return harts.reduce(
    (mask, hart) => (hart >= first && hart < first + WORD_BITS ? mask | (1 << (hart - first)) : mask),
    0,
  );
}

function domainRecord(table: Table, placed: PlacedDomain): Fields<Exclude<DomainField, DomainField.Words>> {
  const { domain, segments } = placed;
  return {
    [DomainField.Name]: table.text(domain.name),
    [DomainField.Flags]:
      (domain.start ? DomainFlag.Start : 0) |
      (domain.awaited ? DomainFlag.Awaited : 0) |
      (domain.privileged ? DomainFlag.Privileged : 0) |
      (domain.probe ? DomainFlag.Probe : 0),
    [DomainField.Entry]: placed.entry,
    [DomainField.StackTop]: placed.stackTop,
    [DomainField.Priority]: domain.priority,
    [DomainField.AffinityLow]: affinityWord(domain.harts, 0),
    [DomainField.AffinityHigh]: affinityWord(domain.harts, WORD_BITS),
    [DomainField.PageQuota]: domain.pages,
    [DomainField.Argument0]: domain.args[0],
    [DomainField.Argument1]: domain.args[1],
    [DomainField.Argument2]: domain.args[2],
    [DomainField.Argument3]: domain.args[3],
    [DomainField.SegmentCount]: segments.length,
    [DomainField.Segments]: table.records(segments),
    [DomainField.DeviceCount]: domain.devices.length,
    [DomainField.Devices]: table.records(
      domain.devices.map(({ address, irq }) => ({ [DeviceField.Physical]: address, [DeviceField.Irq]: irq })),
    ),
    [DomainField.Extensions]: table.extensions(placed.extensions),
  };
}

export function instanceManifest(
  base: number,
  instance: Instance,
  addresses: InstanceAddresses,
  domains: readonly PlacedDomain[],
  extensions: Extensions,
): Uint8Array {
  const table = new Table(base, InstanceField.Words);
  return table.finish({
    ...addresses,
    [InstanceField.Name]: table.text(instance.name),
    [InstanceField.Index]: instance.index,
    [InstanceField.FirstHart]: instance.firstHart,
    [InstanceField.HartCount]: instance.harts,
    [InstanceField.Awaited]: Number(instance.awaited),
    [InstanceField.DomainCount]: domains.length,
    [InstanceField.Domains]: table.records(domains.map((domain) => domainRecord(table, domain))),
    [InstanceField.Extensions]: table.extensions(extensions),
  });
}

export function machineManifest(
  base: number,
  instances: readonly number[],
  monitorEnd: number,
  extensions: Extensions,
): Uint8Array {
  const table = new Table(base, MachineField.Words);
  return table.finish({
    [MachineField.Instances]: table.add(instances),
    [MachineField.MonitorEnd]: monitorEnd,
    [MachineField.Extensions]: table.extensions(extensions),
  });
}
