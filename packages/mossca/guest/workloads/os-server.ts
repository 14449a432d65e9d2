// The OS server: it holds the queuing ports and the objects that several nodes share, and in its spare slots it boots
// and watches the other nodes.

import { program } from '@faultline/platform/guest/lib';
import { ClientWord, DomainWord, MAX_OBJECTS, type ObjectKind, ObjectWord, SERVER_MESSAGES } from '../abi/index';
import { row, rows } from '../common/domain';
import { CELL_BYTES, cellsFor, SharedObject } from '../common/objects';
import { manage, startManaging } from '../os/manager';
import { clientAt } from '../server/access';
import { Operation, ReturnCode, Server, type Waiter } from '../server/index';

const sharedObjects = objects(MAX_OBJECTS, () => new SharedObject());
const cells = array<u32>((SERVER_MESSAGES * CELL_BYTES) / 4);

function completeRemotely(waiter: Waiter, result: ReturnCode): void {
  server.complete(waiter, result);
}

class OsServer extends Server {
  protected override prepare(): void {
    let next = addressOf(cells);
    for (let number: u32 = 0; number < rows(DomainWord.Objects); number++) {
      const words = row(DomainWord.Objects, number, ObjectWord.Words);
      const kind = words[ObjectWord.Kind] as ObjectKind;
      const capacity = words[ObjectWord.Capacity];
      const byPriority = words[ObjectWord.ByPriority] !== 0;
      sharedObjects[number].define(
        kind,
        words[ObjectWord.Bytes],
        capacity,
        words[ObjectWord.Initial],
        byPriority,
        next,
      );
      next += cellsFor(kind, capacity) * CELL_BYTES;
    }
    startManaging();
  }

  /** A request's partition follows from the connection that it came on, so a client cannot lie about it. */
  protected execute(waiter: Waiter): ReturnCode {
    const packet = waiter.packet;
    if (packet.object >= rows(DomainWord.Objects)) return ReturnCode.InvalidParam;
    const words = row(DomainWord.Objects, packet.object, ObjectWord.Words);
    const partition = clientAt(waiter.owner)[ClientWord.Partition];
    const mayWrite = words[ObjectWord.Writer] === partition && packet.operation !== Operation.Receive;
    const mayRead = words[ObjectWord.Reader] === partition && packet.operation !== Operation.Send;
    return mayWrite || mayRead
      ? sharedObjects[packet.object].execute(waiter, completeRemotely)
      : ReturnCode.InvalidMode;
  }

  protected override spareSlot(): void {
    manage(this.slotEnd);
  }
}

const server: OsServer = new OsServer();

function main(): i32 {
  return server.run();
}

program.register(main);
