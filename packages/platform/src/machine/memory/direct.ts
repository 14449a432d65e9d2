import type { Core } from '../core/core.js';
import type { Hart } from '../core/hart.js';
import { PAGE_BYTES, PAGE_MASK, Word } from '../core/layout.js';
import { Mode } from '../isa/privileged.js';
import { NOT_MEMORY } from './physical.js';

/** Memory accesses that no hart makes: by devices, which observers and other harts notice, and by the host. */

function hostOf(core: Core, address: number, length: number, forStore: boolean): number {
  const valid = Number.isInteger(address) && Number.isInteger(length) && length >= 0;
  return valid ? core.memory.hostOf(address, length, forStore) : NOT_MEMORY;
}

export function hostRead(core: Core, address: number, length: number): Uint8Array | undefined {
  const host = hostOf(core, address, length, false);
  return host === NOT_MEMORY ? undefined : core.memory.bytes.slice(host, host + length);
}

/** Changes the bytes and nothing else, as a fault does: reservations and transactions stay as they are. */
export function hostWrite(core: Core, address: number, bytes: Uint8Array): boolean {
  const host = hostOf(core, address, bytes.length, false);
  if (host === NOT_MEMORY) return false;
  core.memory.writeBytes(host, bytes);
  core.stuck.written(host, bytes.length);
  return true;
}

export function deviceRead(core: Core, address: number, length: number): Uint8Array | undefined {
  const bytes = hostRead(core, address, length);
  if (bytes?.length) core.observer?.memoryRead?.(core.current.id, core.current.cycle, address, length, 'device');
  return bytes;
}

export function deviceWrite(core: Core, address: number, bytes: Uint8Array): boolean {
  const host = hostOf(core, address, bytes.length, true);
  if (host === NOT_MEMORY || bytes.length === 0) return host !== NOT_MEMORY;
  core.observer?.memoryWrite?.(core.current.id, core.current.cycle, address, bytes.length, 'device');
  core.sharing.written(host, bytes.length);
  core.attention = true;
  return hostWrite(core, address, bytes);
}

/** The `satp` that the hart's instruction fetches go through. */
export function activeSatp({ words }: Hart): number {
  return words[Word.Privilege] === Mode.Machine ? 0 : words[Word.Satp];
}

/** Calls `visit` for each page of a virtual range, as a debug probe would walk it. False if any part fails. */
function eachPage(
  core: Core,
  address: number,
  length: number,
  visit: (physical: number, done: number, part: number) => boolean,
): boolean {
  const hart = core.current;
  const onEntry = (entry: number): void => core.observer?.memoryRead?.(hart.id, hart.cycle, entry, 4, 'walk');
  for (let done = 0; done < length;) {
    const part = Math.min(length - done, PAGE_BYTES - ((address + done) & PAGE_MASK));
    const physical = core.mmu.peek(activeSatp(hart), address + done, onEntry);
    if (physical === undefined || !visit(physical, done, part)) return false;
    done += part;
  }
  return true;
}

export function virtualRead(core: Core, address: number, length: number): Buffer | undefined {
  const bytes = Buffer.alloc(length);
  const complete = eachPage(core, address, length, (physical, done, part) => {
    const piece = deviceRead(core, physical, part);
    if (piece) bytes.set(piece, done);
    return piece !== undefined;
  });
  return complete ? bytes : undefined;
}

export function virtualWrite(core: Core, address: number, bytes: Uint8Array): boolean {
  return eachPage(core, address, bytes.length, (physical, done, part) =>
    deviceWrite(core, physical, bytes.subarray(done, done + part)),
  );
}
