// Names from the virtio specification: the memory-mapped transport, version 2, and split virtqueues.

export const enum Register {
  VendorId = 0x0c,
  DeviceId = 0x08,
  DeviceFeatures = 0x10,
  DeviceFeaturesSelect = 0x14,
  DriverFeatures = 0x20,
  DriverFeaturesSelect = 0x24,
  QueueSelect = 0x30,
  QueueSizeMax = 0x34,
  QueueSize = 0x38,
  QueueReady = 0x44,
  QueueNotify = 0x50,
  InterruptStatus = 0x60,
  InterruptAcknowledge = 0x64,
  Status = 0x70,
  QueueDescriptors = 0x80,
  QueueAvailable = 0x90,
  QueueUsed = 0xa0,
  Configuration = 0x100,
  End = 0x200,
}

export const enum DeviceStatus {
  Found = 3,
  DriverOk = 4,
  FeaturesOk = 8,
}

export const NETWORK_DEVICE = 1;
export const USED_BUFFER_INTERRUPT = 1;
/** The features that are passed on: a network card's MAC address or a disk's being read-only, and version 1. */
export const LOW_FEATURES = 1 << 5;
export const HIGH_FEATURES = 1;

export const NETWORK_HEADER_BYTES = 12;
export const BLOCK_HEADER_BYTES = 16;
export const MAX_FRAME_BYTES = 1514;

export const enum Flag {
  Next = 1,
  DeviceWrites = 2,
}

/** Byte offsets in a descriptor. */
export const enum Descriptor {
  Address = 0,
  AddressHigh = 4,
  Length = 8,
  Flags = 12,
  Next = 14,
  Bytes = 16,
}

/** Byte offsets in the available and the used ring. */
export const RING_INDEX = 2;
export const RING_ENTRIES = 4;
export const AVAILABLE_ENTRY_BYTES = 2;
export const USED_ENTRY_BYTES = 8;

/** The most that a sandbox's driver is offered. */
export const GUEST_QUEUE_SIZE = 16;
