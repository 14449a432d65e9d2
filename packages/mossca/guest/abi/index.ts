// What the host, the monitor, the µkernel, the stub and the servers agree on. Plain constants only.
export * from './calls.js';
export * from './hardware.js';
export * from './manifest.js';
export * from './protocol.js';
export * from './records.js';
