// The stub: ARINC 653's services for a partition, under their usual names. It serves what it can on its own node, and
// sends the rest to the OS server.
//
// Times are microseconds. A service gives a `ReturnCode`. One that has a result gives that instead, and a failure as
// the negative of its code.

export { ErrorCode, MESSAGE_BYTES, Operation, ReturnCode } from '../abi/index';
export * from './health';
export * from './io';
export * from './objects';
export * from './partition';
export * from './ports';
export {
  CREATE_PROCESS,
  DELAYED_START,
  GET_MY_ID,
  GET_RELEASE_TIME,
  LOCK_PREEMPTION,
  MAX_PRIORITY_VALUE,
  MIN_PRIORITY_VALUE,
  PERIODIC_WAIT,
  REPLENISH,
  RESUME,
  SET_PRIORITY,
  START,
  STOP,
  STOP_SELF,
  SUSPEND,
  SUSPEND_SELF,
  TIMED_WAIT,
  UNLOCK_PREEMPTION,
} from './processes';
export { GET_TIME, INFINITE_TIME_VALUE } from './time';
