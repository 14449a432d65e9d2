// What the host half, the monitors, the sandbox kernels and domains agree on. Plain constants, so the host imports them.
export * from './calls.js';
export * from './limits.js';
export * from './manifest.js';
export * from './records.js';
