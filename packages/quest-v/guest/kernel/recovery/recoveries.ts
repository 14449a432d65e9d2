import {
  advanceWorkload,
  type Hart,
  recoverHart,
  recoverKernel,
  reportRecovered,
  Scope,
} from '@faultline/platform/guest/kernel';
import { QUEST_V } from '../../abi/identity';
import { MonitorCall } from '../../abi/index';
import { components } from '../components';
import { askOwnMonitor } from '../monitor';

/** How often the sandbox has failed, so that its domains can tell that they have missed something. */
export class Recoveries {
  private byMonitor: u32 = 0;
  private inPlace: u32 = 0;
  /** @atomic */
  private unreported: u32 = 0;

  countFor(domain: u32): u32 {
    return this.byMonitor + this.inPlace + u32(components[domain].failures);
  }

  askAtBoot(): void {
    this.byMonitor = u32(askOwnMonitor(MonitorCall.Ready, u32(recoverHart.used || recoverKernel.used)));
    this.unreported = u32(this.byMonitor !== 0);
  }

  noteRollBack(count: u32): void {
    this.byMonitor = count;
  }

  noteRepair(): void {
    this.inPlace++;
  }

  takeUnreported(): boolean {
    return atomicSwap(locationOf(this.unreported), 0) !== 0;
  }
}

/** @persistent */
export const recoveries = new Recoveries();

/** Once a restored kernel has its domains. All its work may have gone to replicas, which leaves only the probe. */
export function finishRestart(_hart: Hart): void {
  if (!recoveries.takeUnreported()) return;
  reportRecovered(Scope.Instance, QUEST_V);
  advanceWorkload();
}
