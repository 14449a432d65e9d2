// The frames of the network echo workload, as its peer on the host makes them too. A reply is the request with its two
// Ethernet addresses exchanged.

export const MAC_BYTES = 6;
/** The first of IEEE's two local experimental types. */
export const ECHO_ETHER_TYPE = 0x88b5;

/** Byte offsets. The type is big-endian, and the number little-endian. */
export const enum EchoField {
  Destination = 0,
  Source = 6,
  EtherType = 12,
  Kind = 14,
  Number = 16,
  Payload = 20,
}

export const enum EchoKind {
  Request = 1,
  /** Every request has been answered. It gets no reply. */
  Goodbye,
}
