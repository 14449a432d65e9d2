// The pages that a component has allocated and mapped since it started, which are no part of its initial image.

import {
  addressOfEntry,
  type Domain,
  frameOfEntry,
  FrameOwner,
  frames,
  instance,
  PAGE_BYTES,
  Pte,
  releaseMapping,
  releaseOwnedFrames,
} from '@faultline/platform/guest/kernel';
import type { Component } from './component';

/** Its program lies in RAM outside the pools, and its stubs and capabilities are the kernel's frames. */
function isInitial(entry: u32): boolean {
  const frame = frames.find(frameOfEntry(entry));
  return frame === null ? instance.isRam(addressOfEntry(entry)) : frame.owner === FrameOwner.Kernel;
}

/** No thread will run again in a protection domain that has the component, so no hart needs a fence. */
export function dropMappedPages(component: Component, domain: Domain): void {
  for (let at = component.table.address, end = at + PAGE_BYTES; at < end; at += 4) {
    const entry = load32(at);
    if ((entry & Pte.Valid) === 0 || isInitial(entry)) continue;
    store32(at, 0);
    releaseMapping(entry);
  }
  for (let number = frames.domainPool.first; number < frames.domainPool.touchedEnd; number++) {
    if (frames.at(number).owner === domain.handle) domain.chargePages(-1);
  }
  releaseOwnedFrames(domain.handle);
}
