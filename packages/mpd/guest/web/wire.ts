// What goes over the network. Plain constants, so that the peer on the host imports them too.
//
// The transport numbers its bytes, and resends nothing: an end that finds a gap resets the connection, and the client
// asks again on a new one for what has not been answered.

/** Local experimental Ethertype 2. */
export const ETHER_TYPE = 0x88b6;

/** Byte offsets in a frame. Fields after the Ethertype are little-endian. */
export const enum Wire {
  Destination = 0,
  Source = 6,
  EtherType = 12,
  /** Network layer: the frame's length, and the Internet checksum of all from `Length` on. */
  Length = 16,
  Checksum = 18,
  /** Transport layer. */
  Port = 20,
  Flags = 22,
  Sequence = 24,
  Payload = 28,
}

export const enum Flag {
  Open = 1,
  Finish = 2,
  Reset = 4,
}

export const MAX_PAYLOAD_BYTES = 384;
export const MAX_FRAME_BYTES = Wire.Payload + MAX_PAYLOAD_BYTES;
export const PORTS = 4096;
