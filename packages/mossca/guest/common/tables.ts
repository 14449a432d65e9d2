/** The number of rows of one of a record's tables. */
export function rowCount(record: Pointer<u32>, table: u32): u32 {
  return record[table + 1];
}

export function rowOf(record: Pointer<u32>, table: u32, index: u32, words: u32): Pointer<u32> {
  return fromAddress<Pointer<u32>>(addressOf(record) + (record[table] + index * words) * 4);
}
