/** The first item with the same key as an earlier one. */
export function repeated<Item>(items: readonly Item[], keyOf: (item: Item) => unknown): Item | undefined {
  const seen = new Set<unknown>();
  return items.find((item) => seen.has(keyOf(item)) || !seen.add(keyOf(item)));
}
