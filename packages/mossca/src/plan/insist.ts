import { InputError, unknownName } from '@faultline/platform/support';

export function insist(condition: unknown, message: string): asserts condition {
  if (!condition) throw new InputError(message);
}

export function named<Item extends { readonly name: string }>(
  what: string,
  name: string,
  items: readonly Item[],
): Item {
  const item = items.find((it) => it.name === name);
  if (item) return item;
  throw unknownName(
    what,
    name,
    items.map((it) => it.name),
  );
}

/** The first item with the same key as an earlier one. */
export function repeated<Item>(items: readonly Item[], keyOf: (item: Item) => unknown): Item | undefined {
  const seen = new Set<unknown>();
  return items.find((item) => seen.has(keyOf(item)) || !seen.add(keyOf(item)));
}
