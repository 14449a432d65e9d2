// What the monitor half of a plugin imports.
export * from '../abi/index';
export * from '../common/index';
export * from './board';
export * from './boot-tables';
export * from './delegation';
export * from './events';
export * from './hart';
export * from './hooks';
export * from './instance';
export * from './ladder';
export * from './protection';
export { enterKernel, interruptedPrivilege, park, resumeAs } from './lifecycle';
export { resumeFrame } from './entry';
