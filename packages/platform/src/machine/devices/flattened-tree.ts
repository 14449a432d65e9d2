import type { DeviceTreeNode, DeviceTreeValue } from '../api/device.js';

const MAGIC = 0xd00d_feed;
const VERSION = 17;
const LAST_COMPATIBLE_VERSION = 16;
const HEADER_BYTES = 40;
/** An empty list of reserved memory is one entry of zeros. */
const RESERVATIONS_BYTES = 16;
const enum Token {
  BeginNode = 1,
  EndNode = 2,
  Property = 3,
  End = 9,
}

function cells(...values: readonly number[]): Buffer {
  const bytes = Buffer.alloc(values.length * 4);
  values.forEach((value, index) => bytes.writeUInt32BE(value >>> 0, index * 4));
  return bytes;
}

function padded(bytes: Uint8Array): Buffer {
  return Buffer.concat([bytes], (bytes.length + 3) & ~3);
}

function encodeValue(value: DeviceTreeValue): Uint8Array {
  if (value === true) return new Uint8Array(0);
  if (value instanceof Uint8Array) return value;
  if (typeof value === 'number') return cells(value);
  return typeof value === 'string' ? Buffer.from(`${value}\0`) : Buffer.concat(value.map(encodeValue));
}

/** The flattened form of the Devicetree Specification. */
export function flattenTree(root: DeviceTreeNode): Uint8Array {
  const pieces: Uint8Array[] = [];
  const nameOffsets = new Map<string, number>();
  let names = '';
  const visit = (node: DeviceTreeNode): void => {
    pieces.push(cells(Token.BeginNode), padded(encodeValue(node.name)));
    for (const [name, value] of Object.entries(node.properties)) {
      const offset = nameOffsets.get(name) ?? Buffer.byteLength(names);
      if (!nameOffsets.has(name)) names += `${name}\0`;
      nameOffsets.set(name, offset);
      const bytes = encodeValue(value);
      pieces.push(cells(Token.Property, bytes.length, offset), padded(bytes));
    }
    node.children?.forEach(visit);
    pieces.push(cells(Token.EndNode));
  };
  visit(root);
  const structure = Buffer.concat([...pieces, cells(Token.End)]);
  const strings = Buffer.from(names);
  const structureAt = HEADER_BYTES + RESERVATIONS_BYTES;
  const stringsAt = structureAt + structure.length;
  const header = cells(
    MAGIC,
    stringsAt + strings.length,
    structureAt,
    stringsAt,
    HEADER_BYTES,
    VERSION,
    LAST_COMPATIBLE_VERSION,
    0,
    strings.length,
    structure.length,
  );
  return Buffer.concat([header, Buffer.alloc(RESERVATIONS_BYTES), structure, strings]);
}
