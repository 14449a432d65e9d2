// Code that the monitor, the kernel and domains each compile for themselves.
export * from './event-context';
export * from './line';
export * from './manifest';
export * from './memory';
export * from './records';
export * from './riscv';
export * from './time';
export * from './trap-frame';
