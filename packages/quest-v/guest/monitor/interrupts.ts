// PMP cannot guard single enable bits, so no sandbox reaches the PLIC. Devices interrupt the monitor, which raises
// the source in each sandbox that shares it, through the bit of `mip.SEIP` that software writes.

import {
  Board,
  Csr,
  Interrupt,
  MAX_IRQS,
  type MonitorHart,
  monitorHarts,
  Request,
  thisMonitorHart,
} from '@faultline/platform/guest/monitor';
import { SandboxWord } from '../abi/index';
import type { Sandbox } from './sandbox';

const ENABLES = Board.Plic + 0x2000;
const THRESHOLDS = Board.Plic + 0x20_0000;
const CLAIMS = THRESHOLDS + 4;
/** A hart has two contexts, of which the first is machine mode's. */
const ENABLE_STRIDE = 0x100;
const CONTEXT_STRIDE = 0x2000;
const UNROUTED = 0;

export function claimAtPlic(hart: MonitorHart): u32 {
  return load32(CLAIMS + hart.id * CONTEXT_STRIDE);
}

export function completeAtPlic(source: u32, hart: MonitorHart): void {
  store32(CLAIMS + hart.id * CONTEXT_STRIDE, source);
}

function routedTo(hart: MonitorHart): u32 {
  return load32(ENABLES + hart.id * ENABLE_STRIDE);
}

function enableAtPlic(source: u32, hart: MonitorHart, enabled: boolean): void {
  const bit = u32(1) << source;
  store32(ENABLES + hart.id * ENABLE_STRIDE, enabled ? routedTo(hart) | bit : routedTo(hart) & ~bit);
  store32(THRESHOLDS + hart.id * CONTEXT_STRIDE, 0);
  // Last, because QEMU looks at pending sources anew only on a write to a priority.
  store32(Board.Plic + source * 4, 1);
}

/** The interrupt controller as one sandbox sees it. */
export class VirtualInterrupts {
  /** Each source's hart, plus 1. */
  private readonly routes = array<u8>(MAX_IRQS);
  /** @atomic */
  private pending: u32 = 0;
  /** @atomic */
  private inService: u32 = 0;
  /** @atomic */
  private doorbell: u32 = 0;
  /** Sources that are routed, and disabled at the PLIC until they are completed. */
  private muted: u32 = 0;

  constructor(private readonly sandbox: Sandbox) {}

  mayUse(source: u32): boolean {
    return source !== 0 && source < MAX_IRQS && ((this.sandbox.words[SandboxWord.ForeignSources] >> source) & 1) === 0;
  }

  hartOf(source: u32): MonitorHart | null {
    const route: u32 = this.routes[source];
    return route === UNROUTED ? null : monitorHarts[route - 1];
  }

  route(source: u32, hart: MonitorHart, enabled: boolean): void {
    const before = this.hartOf(source);
    if (before !== null && (enabled || before === hart)) {
      enableAtPlic(source, before, false);
      this.routes[source] = UNROUTED;
      this.muted &= ~(u32(1) << source);
    }
    if (!enabled) return;
    this.routes[source] = hart.id + 1;
    enableAtPlic(source, hart, true);
    this.alert(hart);
  }

  /** From any hart. */
  raise(source: u32): void {
    const bit = u32(1) << source;
    const wasKnown = (atomicOr(locationOf(this.pending), bit) | this.inService) & bit;
    if (wasKnown === 0) this.alert(this.hartOf(source));
  }

  /** From any hart. */
  ring(reasons: u32): void {
    atomicOr(locationOf(this.doorbell), reasons);
    this.alert(this.sandbox.leadHart());
  }

  takeDoorbell(): u32 {
    return atomicSwap(locationOf(this.doorbell), 0);
  }

  /** The lowest source that waits for this hart, or 0. The caller refreshes the line. */
  claim(hart: MonitorHart): u32 {
    const waiting = this.waitingFor(hart);
    if (waiting === 0) return 0;
    let source: u32 = 0;
    while (((waiting >> source) & 1) === 0) source++;
    atomicOr(locationOf(this.inService), u32(1) << source);
    this.lower(source);
    this.mute(source, hart);
    return source;
  }

  /**
   * On the hart itself. Once a filtered source has been raised, more frames would only cost the VCPUs that they
   * interrupt. A sandbox of several harts does without, since its harts would have to lock each other's enables.
   */
  mute(source: u32, hart: MonitorHart): void {
    const candidates = (this.pending | this.inService) & ~this.muted & this.sandbox.words[SandboxWord.FilteredSources];
    if (((candidates >> source) & 1) === 0 || hart.instance.hartCount > 1) return;
    this.muted |= u32(1) << source;
    enableAtPlic(source, hart, false);
  }

  lower(source: u32): void {
    atomicAnd(locationOf(this.pending), ~(u32(1) << source));
  }

  complete(source: u32): void {
    atomicAnd(locationOf(this.inService), ~(u32(1) << source));
    const hart = this.hartOf(source);
    if (hart !== null && ((this.muted >> source) & 1) !== 0) enableAtPlic(source, hart, true);
    this.muted &= ~(u32(1) << source);
    if (((this.pending >> source) & 1) !== 0) this.alert(hart);
  }

  /** On the hart itself. */
  refreshLine(hart: MonitorHart): void {
    if (this.doorbell !== 0 || this.waitingFor(hart) !== 0) csrSet(Csr.Mip, Interrupt.SupervisorExternal);
    else csrClear(Csr.Mip, Interrupt.SupervisorExternal);
  }

  /** For a sandbox that has failed, perhaps between claiming a source that others share and completing it. */
  dropClaims(): void {
    for (let source: u32 = 1; source < MAX_IRQS; source++) {
      const hart = this.hartOf(source);
      if (hart !== null) completeAtPlic(source, hart);
    }
  }

  /** For a sandbox that starts afresh. */
  reset(): void {
    for (let source: u32 = 1; source < MAX_IRQS; source++) {
      const hart = this.hartOf(source);
      if (hart !== null) this.route(source, hart, false);
    }
    atomicSwap(locationOf(this.pending), 0);
    atomicSwap(locationOf(this.inService), 0);
    this.takeDoorbell();
  }

  private waitingFor(hart: MonitorHart): u32 {
    const waiting = this.pending & ~this.inService;
    return waiting === 0 ? 0 : waiting & (routedTo(hart) | this.muted);
  }

  private alert(hart: MonitorHart | null): void {
    if (hart === null) return;
    if (hart === thisMonitorHart()) this.refreshLine(hart);
    else hart.request(Request.Notify);
  }
}
