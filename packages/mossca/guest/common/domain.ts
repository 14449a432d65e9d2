// What a stub and a server both get from the µkernel.

import { PLUGIN_HYPERCALLS } from '@faultline/platform/guest/lib';
import { MOSSCA } from '../abi/identity';
import { Call, FIELD_BUS_BASE, INTERFACE_BASE, Register, USER_DEVICES } from '../abi/index';
import { rowCount, rowOf } from './tables';
import { Window } from './window';

export const INTERFACE = USER_DEVICES + INTERFACE_BASE - FIELD_BUS_BASE;

/** The exit code of a stub or a server in a domain that is no member of a mesh. */
export const NOT_ON_MESH = 64;

let configuration: u32 = 0;

export function callKernel(call: Call, a0: u32 = 0, a1: u32 = 0, a2: u32 = 0, a3: u32 = 0): i32 {
  return environmentCall(PLUGIN_HYPERCALLS * MOSSCA + call, 0, a0, a1, a2, a3);
}

/** False for a domain that is no member of a mesh. */
export function attach(): boolean {
  const address = callKernel(Call.Attach);
  configuration = address;
  return address > 0;
}

export function setting(word: u32): u32 {
  return load32(configuration + word * 4);
}

export function rows(table: u32): u32 {
  return rowCount(fromAddress<Pointer<u32>>(configuration), table);
}

export function row(table: u32, index: u32, words: u32): Pointer<u32> {
  return rowOf(fromAddress<Pointer<u32>>(configuration), table, index, words);
}

export function windowOf(connection: u32): Window {
  return Window.of(INTERFACE, connection);
}

export function placeOf(member: u32): u32 {
  return load32(INTERFACE + Register.Directory + member * 4);
}
