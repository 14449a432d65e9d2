/** Copying, comparing and hashing device state. These are several times faster than `structuredClone` and its kin. */

type Fields = Record<string, unknown>;

function bytesOf(view: ArrayBufferView): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}

/** Frozen objects are shared. */
export function clonePlain<T>(value: T): T {
  return typeof value !== 'object' || value === null ? value : (cloneObject(value) as T);
}

function cloneObject(value: object): unknown {
  if (ArrayBuffer.isView(value)) return Buffer.isBuffer(value) ? Buffer.from(value) : (value as Uint8Array).slice();
  if (Object.isFrozen(value)) return value;
  if (Array.isArray(value)) return value.map(clonePlain);
  if (value instanceof Set) return new Set(value);
  if (value instanceof Map) {
    const copy = new Map<unknown, unknown>();
    value.forEach((item, key) => copy.set(key, clonePlain(item)));
    return copy;
  }
  const copy: Fields = { ...value };
  for (const key in copy) if (typeof copy[key] === 'object') copy[key] = clonePlain(copy[key]);
  return copy;
}

/** The order of a Map or Set counts, since a device can see it. */
export function equalPlain(a: unknown, b: unknown): boolean {
  if (Object.is(a, b) || a === b) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return false;
  if (ArrayBuffer.isView(a)) return ArrayBuffer.isView(b) && Buffer.compare(bytesOf(a), bytesOf(b)) === 0;
  if (Array.isArray(a))
    return Array.isArray(b) && a.length === b.length && a.every((item, index) => equalPlain(item, b[index]));
  if (a instanceof Map || a instanceof Set) {
    return (b instanceof Map || b instanceof Set) && a.size === b.size && equalPlain([...a], [...b]);
  }
  const keys = Object.keys(a);
  return (
    keys.length === Object.keys(b).length && keys.every((key) => equalPlain((a as Fields)[key], (b as Fields)[key]))
  );
}

/** Gives `write` the same pieces for equal values. */
export function serializePlain(value: unknown, write: (piece: string | Uint8Array) => void): void {
  if (typeof value !== 'object' || value === null)
    return write(`${typeof value} ${String(value).length} ${String(value)}`);
  if (ArrayBuffer.isView(value)) {
    write(`bytes ${value.byteLength} `);
    return write(bytesOf(value));
  }
  const ordered = Array.isArray(value) || value instanceof Map || value instanceof Set;
  const items: unknown[] = ordered ? [...value] : Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1));
  write(`list ${items.length} `);
  for (const item of items) serializePlain(item, write);
}
