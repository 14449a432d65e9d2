import * as lib from '@faultline/platform/guest/lib';

const FREE_SLOT = 0x3000_0000;
const USER_ENTRY = lib.Pte.User | lib.READ_WRITE;

function writeTable(table: u32, entry: u32): void {
  lib.mapPage(lib.mappingAddress(1), table);
  store32(lib.mappingAddress(1) + 5 * 4, entry);
  lib.unmapPage(lib.mappingAddress(1));
}

function main(): i32 {
  const page = lib.mappingAddress(0);
  const frame = lib.allocatePage();
  lib.reportDecimal('map', lib.mapPage(page, frame));
  store32(page, 0xfeed);
  lib.reportDecimal('map twice', lib.mapPage(page, frame));
  lib.reportDecimal('free mapped', lib.freePage(frame));
  lib.reportDecimal('pin writable', lib.pinTable(frame));
  lib.reportDecimal('map kernel address', lib.mapPage(lib.KERNEL_BASE, frame));

  const table = lib.allocatePage();
  writeTable(table, lib.leafEntry(lib.RAM_BASE, USER_ENTRY));
  lib.reportDecimal('pin foreign entry', lib.pinTable(table));
  writeTable(table, lib.leafEntry(table << lib.PAGE_SHIFT, USER_ENTRY));
  lib.reportDecimal('pin own entry', lib.pinTable(table));
  writeTable(table, lib.leafEntry(frame << lib.PAGE_SHIFT, USER_ENTRY));
  lib.reportDecimal('pin', lib.pinTable(table));
  lib.reportDecimal('write pinned', lib.mapPage(lib.mappingAddress(1), table));
  lib.reportDecimal('attach', lib.attachTable(FREE_SLOT, table));
  lib.report('through table', load32(FREE_SLOT + 5 * lib.PAGE_BYTES));
  lib.detachTable(FREE_SLOT);
  lib.unmapPage(page);
  lib.reportDecimal('free while in table', lib.freePage(frame));
  lib.unpinTable(table);
  lib.reportDecimal('free', lib.freePage(frame) | lib.freePage(table));

  lib.mapPage(page, lib.allocatePage());
  lib.report('fresh', load32(page) | load32(page + 5 * 4));
  let granted = 1;
  while (lib.allocatePage() >= 0) granted++;
  lib.reportDecimal('granted', granted);
  return 0;
}

lib.program.register(main);
