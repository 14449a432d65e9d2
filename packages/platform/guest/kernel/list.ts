import { assert } from './panic';

/** An object's place in one list. */
export class Link<T extends object> {
  /** @raw */
  next: Link<T> | null = null;
  /** @raw */
  previous: Link<T> | null = null;

  constructor(readonly item: T) {}
}

/** An intrusive list. Its ends are `null`, so no link points at the list and it can be copied or forgotten. */
export class List<T extends object> {
  /** @raw */
  head: Link<T> | null = null;
  /** @raw */
  tail: Link<T> | null = null;

  get isEmpty(): boolean {
    return this.head === null;
  }

  get first(): T | null {
    const head = this.head;
    return head === null ? null : head.item;
  }

  append(link: Link<T>): void {
    this.insertBefore(null, link);
  }

  /** `null` stands for the end. */
  insertBefore(next: Link<T> | null, link: Link<T>): void {
    const previous = next === null ? this.tail : next.previous;
    link.next = next;
    link.previous = previous;
    if (previous === null) this.head = link;
    else previous.next = link;
    if (next === null) this.tail = link;
    else next.previous = link;
  }

  remove(link: Link<T>): void {
    const next = link.next;
    const previous = link.previous;
    assert((previous === null ? this.head : previous.next) === link, 'List.remove: broken link before');
    assert((next === null ? this.tail : next.previous) === link, 'List.remove: broken link after');
    if (previous === null) this.head = next;
    else previous.next = next;
    if (next === null) this.tail = previous;
    else next.previous = previous;
  }

  takeFirst(): T | null {
    const head = this.head;
    if (head === null) return null;
    this.remove(head);
    return head.item;
  }

  /** Moves all of `other` to the end of this list. */
  takeAll(other: List<T>): void {
    const head = other.head;
    if (head === null) return;
    const tail = this.tail;
    head.previous = tail;
    if (tail === null) this.head = head;
    else tail.next = head;
    this.tail = other.tail;
    other.forget();
  }

  /** Empties the list without touching what was in it. */
  forget(): void {
    this.head = null;
    this.tail = null;
  }
}
