// Takes the UART's transmitter-empty interrupt, which is raised whenever it is enabled anew.

import * as lib from '@faultline/platform/guest/lib';

const INTERRUPT_ENABLE = 1;
const TRANSMITTER_EMPTY = 2;
const PORT = 4;

function interrupts(): i32 {
  store8(lib.mappingAddress(0) + INTERRUPT_ENABLE, TRANSMITTER_EMPTY);
  const events = lib.awaitEvents(1 << PORT, lib.after(500));
  store8(lib.mappingAddress(0) + INTERRUPT_ENABLE, 0);
  return events;
}

function main(): i32 {
  lib.reportDecimal('other device', lib.mapDevice(1, lib.mappingAddress(0)));
  lib.mapDevice(0, lib.mappingAddress(0));
  lib.bindIrq(0, PORT);
  lib.reportDecimal('first', interrupts());
  lib.reportDecimal('before completion', interrupts());
  lib.setIrqAffinity(0, 2);
  lib.completeIrq(0);
  lib.reportDecimal('after completion', interrupts());
  return 0;
}

lib.program.register(main);
