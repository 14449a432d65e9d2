/** A record of the boot manifest, indexed by its field enum. */
export type ManifestRecord = Pointer<u32>;

export function manifestRecord(table: u32, index: u32, words: u32): ManifestRecord {
  return fromAddress<ManifestRecord>(table + index * words * 4);
}

/** The words that a plugin put into a record's `Extensions`, or `null`. Their count stands at index -1. */
export function findExtension(extensions: u32, pluginId: u32): Pointer<u32> | null {
  if (extensions === 0) return null;
  for (let at = extensions; load32(at) !== 0; at += 8 + load32(at + 4) * 4) {
    if (load32(at) === pluginId) return fromAddress<Pointer<u32>>(at + 8);
  }
  return null;
}
