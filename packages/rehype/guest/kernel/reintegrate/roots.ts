// Other plugins keep state on the heap too, and no table of the kernel's leads to it. So before something is freed
// for being unreachable, every word that could be theirs is taken for a pointer, as a conservative collector does.

import { KERNEL_HARTS, kernelStacks, STACK_BYTES } from '@faultline/platform/guest/kernel';
import { isWithin } from '../addresses';
import { MICRORESET } from '../options';
import { savedTables } from '../preserve/static-data';

type Visitor = (word: u32) => void;

const STACKS_BYTES = STACK_BYTES * KERNEL_HARTS;

/**
 * For memory that may be no object. A transform may check an object whose field is read, and would take other memory
 * for a damaged one; and it stops protecting a field whose offset is taken.
 */
export function holdsWord(start: u32, bytes: u32, word: u32): boolean {
  for (let at = start; at < start + bytes; at += 4) {
    if (load32(at) === word) return true;
  }
  return false;
}

/** Only words that could be addresses in RAM are visited. */
export function visitWords(start: u32, end: u32, visit: Visitor): void {
  for (let at = start; at < end; at += 4) {
    if (i32(load32(at)) < 0) visit(load32(at));
  }
}

/** The static data that has outlived the failed kernel, but for its stacks and the copy of its tables. */
export function visitStaticData(visit: Visitor): void {
  if (MICRORESET) visitWords(linkerSymbol('dataStart'), linkerSymbol('bssEnd'), visit);
  for (let at = linkerSymbol('persistentStart'); at < linkerSymbol('persistentEnd'); at += 4) {
    if (isWithin(at, addressOf(kernelStacks), STACKS_BYTES)) at += STACKS_BYTES - 4;
    else if (!MICRORESET && at === addressOf(savedTables)) at += (savedTables.length - 1) * 4;
    else if (i32(load32(at)) < 0) visit(load32(at));
  }
}
