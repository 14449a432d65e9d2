import * as lib from '@faultline/platform/guest/lib';

const PORT = 7;
/** @align 16 */
const stack = array<u8>(1024);

function awaitServer(semaphore: u32): void {
  lib.reportDecimal('semaphore of the lost', lib.awaitSemaphore(semaphore));
}

function main(): i32 {
  const server = lib.findDomain('server');
  lib.publish(0, 1);
  const frame = lib.awaitPublished(server, 0);
  lib.reportDecimal('map writable', lib.mapPage(lib.mappingAddress(0), frame));
  lib.reportDecimal('map', lib.mapPage(lib.mappingAddress(0), frame, lib.Access.Read));
  lib.reportDecimal('private object', lib.awaitSemaphore(lib.awaitPublished(server, 2)));
  lib.reportDecimal('destroy', lib.destroyDomain(server));

  lib.openChannel(PORT, server, 3);
  lib.notify(PORT);
  lib.reportDecimal('events', lib.awaitEvents(1 << PORT));
  lib.reportDecimal('shared', load32(lib.mappingAddress(0)));

  lib.reportDecimal('invoked', lib.highWord(lib.invoke(server, 6, 7, 8, 9)));
  lib.reportDecimal('nested', lib.highWord(lib.invoke(server, 2)));
  lib.reportDecimal('known', i32(i32(lib.highWord(lib.invoke(server, 1))) === lib.domainHandle(lib.thisDomain())));

  const waiter = lib.spawn(awaitServer, lib.awaitPublished(server, 1), addressOf(stack) + stack.length, 8);
  lib.sleep(200);
  const crashed = i32(lib.invoke(server, 0));
  lib.join(waiter);
  lib.reportDecimal('callee crashed', crashed);
  lib.reportDecimal('told', lib.awaitEvents(1 << PORT));
  lib.reportDecimal('notify', lib.notify(PORT));
  lib.reportDecimal('end', lib.awaitDomain(server));
  lib.reportDecimal('orphan', load32(lib.mappingAddress(0)));
  return 0;
}

lib.program.register(main);
