// Split drivers: front ends for the domains that use a device, and the driver domain that owns it.
export * from '../abi/virtio';
export * from './block-front-end';
export * from './driver-domain';
export * from './hooks';
export * from './network-front-end';
export * from './ring';
export * from './virtio';
export * from './virtqueue';
