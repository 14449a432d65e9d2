import { advanceWorkload, type Hart } from '@faultline/platform/guest/kernel';
import { RECOVERS } from '../abi/identity';
import { Doorbell } from '../abi/index';
import { deliverSignals } from './channels';
import { requestCheckpoint, TAKES_CHECKPOINTS } from './recovery/checkpoint';
import { wakeRecoveryThread } from './recovery/recovery-thread';

/** The top half of the monitor's own interrupt. */
export function answerDoorbell(hart: Hart, reasons: u32): void {
  if ((reasons & Doorbell.Channels) !== 0) deliverSignals(reasons & Doorbell.Channels);
  if (RECOVERS && (reasons & Doorbell.Takeover) !== 0) {
    wakeRecoveryThread();
    advanceWorkload();
  }
  if (TAKES_CHECKPOINTS && (reasons & Doorbell.Checkpoint) !== 0) requestCheckpoint(hart);
}
