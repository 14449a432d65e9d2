// Names from the virtio specification, for drivers and for a monitor that stands between them and a device.

/** Of the memory-mapped transport, version 2. */
export const enum VirtioRegister {
  Magic = 0x00,
  Version = 0x04,
  DeviceId = 0x08,
  VendorId = 0x0c,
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

export const enum VirtioKind {
  None,
  Network,
  Block,
}

export const enum VirtioStatus {
  Acknowledge = 1,
  Driver = 2,
  DriverOk = 4,
  FeaturesOk = 8,
}

export const enum DescriptorFlag {
  /** The chain goes on with another descriptor. */
  Next = 1,
  DeviceWrites = 2,
}
