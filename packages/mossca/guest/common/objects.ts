// Buffers, blackboards, semaphores, events and queuing ports. A stub runs this for the objects of one node, and the OS
// server for all others. An operation checks all before it changes anything, and never waits: a caller that must wait
// stays behind as a continuation, which a later operation completes.

import { MESSAGE_BYTES, ObjectKind, Operation, ReturnCode } from '../abi/index';
import { Packet } from './packet';

const MESSAGE_WORDS = MESSAGE_BYTES / 4;
/** A message's length, then its words. */
export const CELL_BYTES = MESSAGE_BYTES + 4;

/** One process's latest request. */
export class Waiter {
  readonly packet = new Packet();
  /** @raw */
  result: ReturnCode = ReturnCode.NoError;
  /** @raw */
  next: Waiter | null = null;
  /** @raw */
  awaited: SharedObject | null = null;

  /** `owner` is a process in a stub, and a client in a server. */
  constructor(readonly owner: u32) {}

  withdraw(): void {
    this.awaited?.unlink(this);
  }
}

export type Completion = (waiter: Waiter, result: ReturnCode) => void;

function copyMessage(target: Pointer<u32>, source: Pointer<u32>): void {
  repeat(MESSAGE_WORDS, (index) => {
    target[index] = source[index];
  });
}

export function cellsFor(kind: ObjectKind, capacity: u32): u32 {
  if (kind === ObjectKind.Semaphore || kind === ObjectKind.Event) return 0;
  return kind === ObjectKind.Blackboard ? 1 : capacity;
}

export class SharedObject {
  private kind: ObjectKind = ObjectKind.Event;
  private messageBytes: u32 = 0;
  private capacity: u32 = 0;
  private byPriority = false;
  private cells: u32 = 0;
  private first: u32 = 0;
  /** Messages held, a semaphore's value, or 1 for an event that is up. */
  private count: u32 = 0;
  private waiters: Waiter | null = null;

  define(kind: ObjectKind, messageBytes: u32, capacity: u32, initial: u32, byPriority: boolean, cells: u32): void {
    this.kind = kind;
    this.messageBytes = messageBytes;
    this.capacity = capacity;
    this.count = initial;
    this.byPriority = byPriority;
    this.cells = cells;
  }

  /** A request's argument is its process's priority. */
  execute(waiter: Waiter, complete: Completion): ReturnCode {
    const packet = waiter.packet;
    const operation = packet.operation;
    if (packet.bytes > this.messageBytes) return ReturnCode.InvalidParam;
    if (operation === Operation.Status) return this.describe(packet);
    switch (this.kind) {
      case ObjectKind.Blackboard:
        return this.onBlackboard(operation, waiter, complete);
      case ObjectKind.Semaphore:
        return this.onSemaphore(operation, waiter, complete);
      case ObjectKind.Event:
        return this.onEvent(operation, waiter, complete);
      default:
        if (operation === Operation.Send) return this.send(waiter, complete);
        return operation === Operation.Receive ? this.receive(waiter, complete) : ReturnCode.InvalidParam;
    }
  }

  unlink(waiter: Waiter): void {
    let before: Waiter | null = null;
    for (let each = this.waiters; each !== null && each !== waiter; each = each.next) before = each;
    if (before === null) this.waiters = waiter.next;
    else before.next = waiter.next;
    waiter.awaited = null;
  }

  /** Those who wait at a full queue are senders, and at an empty one receivers. */
  private send(sender: Waiter, complete: Completion): ReturnCode {
    if (this.count === this.capacity) return this.wait(sender);
    this.append(sender.packet);
    const receiver = this.takeWaiter();
    if (receiver !== null) {
      this.removeFirst(receiver.packet);
      complete(receiver, ReturnCode.NoError);
    }
    return ReturnCode.NoError;
  }

  private receive(receiver: Waiter, complete: Completion): ReturnCode {
    if (this.count === 0) return this.wait(receiver);
    this.removeFirst(receiver.packet);
    const sender = this.takeWaiter();
    if (sender !== null) {
      this.append(sender.packet);
      complete(sender, ReturnCode.NoError);
    }
    return ReturnCode.NoError;
  }

  private onBlackboard(operation: Operation, waiter: Waiter, complete: Completion): ReturnCode {
    if (operation === Operation.Read) {
      if (this.count === 0) return this.wait(waiter);
      this.readFirst(waiter.packet);
      return ReturnCode.NoError;
    }
    if (operation !== Operation.Display && operation !== Operation.Clear) return ReturnCode.InvalidParam;
    this.count = 0;
    if (operation === Operation.Clear) return ReturnCode.NoError;
    this.append(waiter.packet);
    for (let reader = this.takeWaiter(); reader !== null; reader = this.takeWaiter()) {
      this.readFirst(reader.packet);
      complete(reader, ReturnCode.NoError);
    }
    return ReturnCode.NoError;
  }

  private onSemaphore(operation: Operation, waiter: Waiter, complete: Completion): ReturnCode {
    if (operation === Operation.Wait) {
      if (this.count === 0) return this.wait(waiter);
      this.count--;
      return ReturnCode.NoError;
    }
    if (operation !== Operation.Signal) return ReturnCode.InvalidParam;
    if (this.count === this.capacity) return ReturnCode.NoAction;
    const next = this.takeWaiter();
    if (next === null) this.count++;
    else complete(next, ReturnCode.NoError);
    return ReturnCode.NoError;
  }

  private onEvent(operation: Operation, waiter: Waiter, complete: Completion): ReturnCode {
    if (operation === Operation.Wait) return this.count === 0 ? this.wait(waiter) : ReturnCode.NoError;
    if (operation !== Operation.Set && operation !== Operation.Clear) return ReturnCode.InvalidParam;
    this.count = u32(operation === Operation.Set);
    if (operation === Operation.Clear) return ReturnCode.NoError;
    for (let next = this.takeWaiter(); next !== null; next = this.takeWaiter()) complete(next, ReturnCode.NoError);
    return ReturnCode.NoError;
  }

  private describe(packet: Packet): ReturnCode {
    let waiting: u32 = 0;
    for (let each = this.waiters; each !== null; each = each.next) waiting++;
    packet.message[0] = this.count;
    packet.message[1] = this.capacity;
    packet.message[2] = this.messageBytes;
    packet.message[3] = waiting;
    return ReturnCode.NoError;
  }

  private wait(waiter: Waiter): ReturnCode {
    if (!waiter.packet.mayWait) return ReturnCode.NotAvailable;
    let before: Waiter | null = null;
    let after = this.waiters;
    while (after !== null && (!this.byPriority || after.packet.argument >= waiter.packet.argument)) {
      before = after;
      after = after.next;
    }
    waiter.next = after;
    waiter.awaited = this;
    if (before === null) this.waiters = waiter;
    else before.next = waiter;
    return ReturnCode.Pending;
  }

  private takeWaiter(): Waiter | null {
    const waiter = this.waiters;
    if (waiter !== null) this.unlink(waiter);
    return waiter;
  }

  private append(packet: Packet): void {
    const cell = this.cells + ((this.first + this.count++) % this.capacity) * CELL_BYTES;
    store32(cell, packet.bytes);
    copyMessage(fromAddress<Pointer<u32>>(cell + 4), packet.message);
  }

  private readFirst(packet: Packet): void {
    const cell = this.cells + this.first * CELL_BYTES;
    packet.setBytes(load32(cell));
    copyMessage(packet.message, fromAddress<Pointer<u32>>(cell + 4));
  }

  private removeFirst(packet: Packet): void {
    this.readFirst(packet);
    this.first = (this.first + 1) % this.capacity;
    this.count--;
  }
}
