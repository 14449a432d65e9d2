// Process and time management.

import { sleepUntil, yieldTurn } from '@faultline/platform/guest/lib';
import { Call, ReturnCode } from '../abi/index';
import { clock } from '../common/clock';
import { callKernel } from '../common/domain';
import { ownProcess, waiters } from './caller';
import { addProcess, controls, createdProcesses, MAX_PRIORITY_VALUE, MIN_PRIORITY_VALUE } from './process-control';
import { abandonRequest, quiesce, unquiesce } from './requests';
import { INFINITE_TIME_VALUE, tickAfter } from './time';

function isOther(id: i32): boolean {
  return id > 0 && u32(id) < createdProcesses() && u32(id) !== ownProcess();
}

function isPriority(priority: u32): boolean {
  return priority >= MIN_PRIORITY_VALUE && priority <= MAX_PRIORITY_VALUE;
}

/** Gives its id. An aperiodic process has an infinite period, and one with no deadline an infinite time capacity. */
export function CREATE_PROCESS(
  entry: () => void,
  priority: u32,
  period: i32 = INFINITE_TIME_VALUE,
  timeCapacity: i32 = INFINITE_TIME_VALUE,
): i32 {
  const isTimed = period !== 0 && timeCapacity !== 0 && (period < 0 || timeCapacity <= period);
  return isPriority(priority) && isTimed ? addProcess(entry, priority, period, timeCapacity) : -ReturnCode.InvalidParam;
}

export function DELAYED_START(id: i32, delay: i32): ReturnCode {
  return isOther(id) ? controls[id].start(delay) : ReturnCode.InvalidParam;
}

export function START(id: i32): ReturnCode {
  return DELAYED_START(id, 0);
}

export function STOP(id: i32): ReturnCode {
  if (!isOther(id)) return ReturnCode.InvalidParam;
  if (!controls[id].isStarted) return ReturnCode.NoAction;
  quiesce();
  callKernel(Call.Stop, id);
  waiters[id].withdraw();
  unquiesce();
  abandonRequest(waiters[id]);
  controls[id].markStopped();
  return ReturnCode.NoError;
}

/** Returning from its entry stops a process too. */
export function STOP_SELF(): never {
  return controls[ownProcess()].exit();
}

/** As in ARINC 653, only an aperiodic process can be suspended. */
export function SUSPEND(id: i32): ReturnCode {
  return isOther(id) ? controls[id].suspend(true) : ReturnCode.InvalidParam;
}

export function SUSPEND_SELF(): ReturnCode {
  return controls[ownProcess()].suspend(true);
}

export function RESUME(id: i32): ReturnCode {
  return isOther(id) ? controls[id].suspend(false) : ReturnCode.InvalidParam;
}

export function SET_PRIORITY(id: i32, priority: u32): ReturnCode {
  const isProcess = id > 0 && u32(id) < createdProcesses();
  return isProcess && isPriority(priority) ? controls[id].setPriority(priority) : ReturnCode.InvalidParam;
}

/** Gives the caller's level of locking. Until that is 0 again or it stops, it runs above every other process. */
export function LOCK_PREEMPTION(): i32 {
  return controls[ownProcess()].lock();
}

export function UNLOCK_PREEMPTION(): i32 {
  return controls[ownProcess()].unlock();
}

export function GET_MY_ID(): i32 {
  return ownProcess();
}

export function PERIODIC_WAIT(): ReturnCode {
  return controls[ownProcess()].nextPeriod();
}

/** When the caller's present job was released. ARINC 653 has no such service. */
export function GET_RELEASE_TIME(): i32 {
  return controls[ownProcess()].releaseTime;
}

export function TIMED_WAIT(delay: i32): ReturnCode {
  if (delay < 0) return ReturnCode.InvalidParam;
  if (delay === 0) yieldTurn();
  else sleepUntil(u64(tickAfter(clock(), delay)));
  return ReturnCode.NoError;
}

/** Moves the caller's deadline to so long from now, which for a periodic process must be within its period. */
export function REPLENISH(budget: i32): ReturnCode {
  return controls[ownProcess()].replenish(budget);
}
