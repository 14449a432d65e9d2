// The boot ROM, which only the OS servers' interfaces can read. It has the program of every member that is not the OS
// server, at the address that it is loaded to. The nodes' own memory has none of them at power-on.

import type { DeviceContext } from '@faultline/platform/machine';
import type { Region } from '@faultline/platform/system';
import type { Plan } from '../plan/plan.js';

/** A domain's code, constants and initial data. */
export function programRegions(regions: readonly Region[], domain: string): Region[] {
  return regions.filter((it) => it.domain === domain && (it.content === 'code' || it.content === 'constants'));
}

export class BootRom {
  private readonly pieces: { readonly node: number; readonly start: number; readonly bytes: Uint8Array }[] = [];

  /** The image has each program where it will run, so making the ROM is moving them out of there. */
  burn(context: DeviceContext, plan: Plan, regions: readonly Region[]): void {
    for (const { node, domain } of plan.members.filter((it) => it !== plan.os).flatMap(({ places }) => places)) {
      for (const { start, end } of programRegions(regions, domain)) {
        this.pieces.push({
          node: node.index,
          start,
          bytes: context.readMemory(start, end - start) ?? new Uint8Array(),
        });
        context.writeMemory(start, new Uint8Array(end - start));
      }
    }
  }

  /** Undefined unless the range is part of one of that node's programs. */
  read(node: number, address: number, length: number): Uint8Array | undefined {
    const piece = this.pieces.find(
      (it) => it.node === node && address >= it.start && address + length <= it.start + it.bytes.length,
    );
    return piece?.bytes.subarray(address - piece.start, address - piece.start + length);
  }
}
