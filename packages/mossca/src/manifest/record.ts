/** Values by the fields of one of the enums of guest/abi/manifest.ts. */
export type Fields = Readonly<Record<number, number | boolean>>;

export function wordsOf(length: number, fields: Fields): number[] {
  return Array.from({ length }, (_, index) => Number(fields[index] ?? 0));
}

/** A record whose tables follow it. */
export function withTables(
  length: number,
  fields: Fields,
  tables: Readonly<Record<number, readonly (readonly number[])[]>>,
): number[] {
  const words = wordsOf(length, fields);
  for (const [field, rows] of Object.entries(tables)) {
    words[Number(field)] = words.length;
    words[Number(field) + 1] = rows.length;
    for (const row of rows) words.push(...row);
  }
  return words;
}
