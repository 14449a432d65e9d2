// What all servers do. A server is a cyclic executive: each slot has room for one transaction, and all that it answers
// leaves at the slot's end. So no client can move another's answer by a cycle, except as the access constraints say.
//
// The protocol is stateless: a request says all about itself, and can be sent again, to the replica if need be. The
// server keeps each process's latest request with its answer, and the replica carries out the same requests from a log.

import { exit, print, recordMeasurement } from '@faultline/platform/guest/lib';
import { MOSSCA } from '../abi/identity';
import {
  Call,
  ClientWord,
  DomainWord,
  Figure,
  FIRST_REQUEST,
  MAX_CLIENTS,
  MAX_PROCESSES,
  MESSAGE_BYTES,
  NONE,
  Operation,
  PacketWord,
  ReturnCode,
} from '../abi/index';
import { clock } from '../common/clock';
import { attach, callKernel, NOT_ON_MESH, placeOf, rows, setting, windowOf } from '../common/domain';
import { Waiter } from '../common/objects';
import { processOf } from '../common/packet';
import { copyPacket, type Window } from '../common/window';
import { AccessControl, clientAt } from './access';

/** A replica takes up to two entries in a slot, so it catches up with a server that makes one. */
const LOG_ENTRIES_IN_SLOT = 2;

const waiterMemory = array<u32>((MAX_CLIENTS * MAX_PROCESSES * sizeOf<Waiter>()) / 4);

function waiterOf(client: u32, process: u32): Waiter {
  return fromAddress<ObjectPointer<Waiter>>(addressOf(waiterMemory))[client * MAX_PROCESSES + process];
}

export abstract class Server {
  private readonly access = new AccessControl();
  private end: u32 = 0;
  private serving = false;
  /** When the request that is being carried out was sent. */
  private origin: u32 = 0;
  private slotsToDrain: u32 = 0;
  private longest: u32 = 0;

  /**
   * One transaction: checks the request, changes what it changes, and leaves the answer in its packet. `Pending` makes
   * it a continuation. It must give the same result on the replica.
   */
  protected abstract execute(waiter: Waiter): ReturnCode;

  /** Once, when the configuration can be read. */
  protected prepare(): void {
    // A server with no state needs nothing.
  }

  /** At the start of every slot, before its transaction. */
  protected beginSlot(_start: u32): void {
    // Only a server with a device or with long operations has anything that is due.
  }

  /** In a slot with no transaction. */
  protected spareSlot(): void {
    // Most have nothing else to do.
  }

  /** A continuation is no longer wanted. */
  protected withdraw(waiter: Waiter): void {
    waiter.withdraw();
  }

  /** The replica has become the server. */
  protected takeOver(): void {
    // The log has kept its state up to date.
  }

  /** False for a replica that stands by. */
  get isServing(): boolean {
    return this.serving;
  }

  get slotEnd(): u32 {
    return this.end;
  }

  /** Ends a continuation. */
  complete(waiter: Waiter, result: ReturnCode): void {
    waiter.result = result;
    this.answer(waiter, ClientWord.Completions);
  }

  /** The same for one that no request of this slot has ended. */
  resume(waiter: Waiter, result: ReturnCode): void {
    this.origin = waiter.packet.words[PacketWord.Origin];
    this.complete(waiter, result);
  }

  run(): never {
    if (!attach()) exit(NOT_ON_MESH);
    for (let client: u32 = 0; client < rows(DomainWord.Clients); client++) {
      for (let index: u32 = 0; index < MAX_PROCESSES; index++)
        place(addressOf(waiterOf(client, index)), new Waiter(client));
    }
    this.access.configure();
    this.serving = setting(DomainWord.Place) === 0;
    this.slotsToDrain = setting(DomainWord.DrainSlots);
    this.prepare();
    // A server and its replica share this line of output, by which a run that has lost one of them has lost no work.
    print('serving');

    const length = setting(DomainWord.SlotTicks);
    for (let slot = clock() / length + 1; ; slot++) {
      const start = slot * length;
      this.end = start + length;
      callKernel(Call.Release, 0, start, this.end);
      this.beginSlot(start);
      if (!(this.serving ? this.serve(slot, start) : this.standBy())) this.spareSlot();
      // Slots that have gone by, as in a recovery of the kernel, are not made up for.
      const current = clock() / length;
      if (current > slot + 1) slot = current - 1;
    }
  }

  private serve(slot: u32, start: u32): boolean {
    const client = this.access.choose(slot, start);
    if (client === NONE) return false;
    const requests = windowOf(clientAt(client)[ClientWord.Requests]);
    requests.take();
    this.origin = requests.sent;
    this.log(client, requests);
    this.answer(this.transact(client, requests), ClientWord.Replies);
    const time = clock();
    if (time - start > this.longest) {
      this.longest = time - start;
      recordMeasurement(MOSSCA, Figure.Transaction, time - start);
    }
    if (time >= this.end) recordMeasurement(MOSSCA, Figure.Overrun, time - this.end);
    return true;
  }

  /** Before any answer, so that the replica knows all that a client does. */
  private log(client: u32, requests: Window): void {
    if (setting(DomainWord.Log) === NONE || setting(DomainWord.Place) !== 0) return;
    const log = windowOf(setting(DomainWord.Log));
    copyPacket(log.words, requests.words);
    log.words[PacketWord.Origin] = client;
    log.sendAt(clock());
  }

  private standBy(): boolean {
    const log = windowOf(setting(DomainWord.Log));
    let entries: u32 = 0;
    for (; entries < LOG_ENTRIES_IN_SLOT && log.take() !== 0; entries++) {
      const client = log.words[PacketWord.Origin];
      if (client < rows(DomainWord.Clients)) this.transact(client, log);
    }
    if (
      entries === 0 &&
      placeOf(setting(DomainWord.Member)) === setting(DomainWord.Place) &&
      this.slotsToDrain-- === 0
    ) {
      this.serving = true;
      this.takeOver();
    }
    return entries !== 0;
  }

  private transact(client: u32, window: Window): Waiter {
    const header = window.words[PacketWord.Header];
    const waiter = waiterOf(client, processOf(header));
    const isCancel = (header & 0xff) === Operation.Cancel;
    if (window.words[PacketWord.Sequence] === waiter.packet.sequence) {
      if (isCancel) this.drop(waiter);
      return waiter;
    }
    this.drop(waiter);
    if ((header & FIRST_REQUEST) !== 0) {
      for (let index: u32 = 0; index < MAX_PROCESSES; index++) this.drop(waiterOf(client, index));
    }
    copyPacket(waiter.packet.words, window.words);
    waiter.packet.words[PacketWord.Origin] = this.origin;
    if (isCancel) waiter.result = ReturnCode.TimedOut;
    else waiter.result = waiter.packet.bytes > MESSAGE_BYTES ? ReturnCode.InvalidParam : this.execute(waiter);
    return waiter;
  }

  private drop(waiter: Waiter): void {
    if (waiter.result !== ReturnCode.Pending) return;
    this.withdraw(waiter);
    waiter.result = ReturnCode.TimedOut;
  }

  private answer(waiter: Waiter, connection: ClientWord): void {
    if (!this.serving) return;
    const window = windowOf(clientAt(waiter.owner)[connection]);
    copyPacket(window.words, waiter.packet.words);
    window.words[PacketWord.Argument] = waiter.result;
    window.words[PacketWord.Origin] = this.origin;
    window.sendAt(this.end);
  }
}
