// The kernel's half where there is no mesh: each hart tells the monitor that its timers still run.

import {
  type Hart,
  HartTimer,
  instance,
  KERNEL_HARTS,
  now,
  onHartStart,
  recoverHart,
  recoverKernel,
  SbiExtension,
} from '@faultline/platform/guest/kernel';
import { MOSSCA } from '../abi/identity';
import { MonitorCall } from '../abi/index';

const BEATS_IN_SILENCE = 4;
const PERIOD_MICROSECONDS = option<u32>('mossca.loneSilenceMicroseconds') / BEATS_IN_SILENCE;

class LoneHeartbeat extends HartTimer {
  expireOn(_hart: Hart): void {
    environmentCall(SbiExtension.Faultline + MOSSCA, MonitorCall.Beat, u32(recoverHart.used || recoverKernel.used));
    this.arm(now() + instance.timeoutTicks(PERIOD_MICROSECONDS));
  }
}

const loneHeartbeats = objects(KERNEL_HARTS, (index) => new LoneHeartbeat(index));

function startBeating(hart: Hart): void {
  loneHeartbeats[hart.index].expire();
}

onHartStart.register(startBeating);
