// What a dead hart's lock guards may be half changed, and only a rung that rebuilds the kernel can vouch for it.

import {
  Cause,
  frames,
  harts,
  heap,
  irqs,
  kernelConsole,
  type Console,
  onLockContended,
  passUp,
  recordMeasurement,
  Scope,
  type SpinLock,
  UNLOCKED,
} from '@faultline/platform/guest/kernel';
import { Figure, LockClass } from '../protocol';
import { CSR, isFaultyOwner, recoveryLock } from './removal';
import { rerouting } from './tasklets/reset-interrupts';

export function classOfLock(lock: SpinLock): LockClass {
  if (lock === frames.lock || lock === heap.lock) return LockClass.Memory;
  if (lock === irqs.lock || addressOf(lock) - addressOf(kernelConsole) < sizeOf<Console>()) return LockClass.Device;
  for (const hart of harts) {
    if (lock === hart.runQueue.lock) return LockClass.Scheduler;
    if (lock === hart.timers.lock) return LockClass.Timer;
  }
  return LockClass.Other;
}

/**
 * A lock is found lost when somebody waits for it, which covers those on the heap and those of other plugins. This makes
 * no call that returns, or taking any lock would have to save registers first.
 * @inline
 */
function checkOwner(lock: SpinLock): void {
  const owner = lock.word;
  if (!isFaultyOwner(owner)) return;
  if (lock !== recoveryLock && (lock !== irqs.lock || !rerouting.has(owner - 1))) passLockUp(lock);
  compareAndSwap(locationOf(lock.word), owner, UNLOCKED);
}

/** @noinline */
function passLockUp(lock: SpinLock): never {
  recordMeasurement(CSR, Figure.LostLock, classOfLock(lock));
  return passUp(Scope.Kernel, Cause.LockLost, CSR, addressOf(lock));
}

onLockContended.register(checkOwner);
