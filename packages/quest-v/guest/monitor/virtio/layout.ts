// Sizes and offsets from the virtio specification, for split virtqueues and the two kinds of device.

export const USED_BUFFER_INTERRUPT = 1;
/** The features that are passed on: a network card's MAC address or a disk's being read-only, and version 1. */
export const LOW_FEATURES = 1 << 5;
export const HIGH_FEATURES = 1;

export const NETWORK_HEADER_BYTES = 12;
export const BLOCK_HEADER_BYTES = 16;
export const MAX_FRAME_BYTES = 1514;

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
