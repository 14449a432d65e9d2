// What a domain imports. Each function gives what its hypercall gives: a negative number is a `Status`.
export * from '../abi/index';
export { Line } from '../common/line';
export { alignUp, copyBytes, copyWords, zeroWords } from '../common/memory';
export { record, recordMeasurement, recordStep } from '../common/records';
export { Csr, leafEntry, Pte } from '../common/riscv';
export { highWord, joinWords, now } from '../common/time';
export * from './checks';
export * from './devices';
export * from './domains';
export * from './events';
export * from './invocation';
export * from './output';
export * from './pages';
export * from './start';
export * from './sync';
export * from './threads';
export * from './time';
