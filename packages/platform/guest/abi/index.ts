// What the host, the monitor, the kernel and domains agree on. Plain constants only, so that the host imports them too.
export * from './hypercalls.js';
export * from './layout.js';
export * from './manifest.js';
export * from './output.js';
export * from './records.js';
export * from './sbi.js';
export * from './virtio.js';
