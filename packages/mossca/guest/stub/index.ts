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
export { MAX_PRIORITY_VALUE, MIN_PRIORITY_VALUE } from './process-control';
export * from './processes';
export { GET_TIME, INFINITE_TIME_VALUE } from './time';
