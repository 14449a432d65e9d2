// The transport. Its own thread, the network thread, takes in frames and buffers their bytes for the application.

import { alignUp, copyBytes, copyWords, now, program, Status } from '@faultline/platform/guest/lib';
import { call, open, provide } from '../component/index';
import { alive, APPLICATION_GROUP, Lock, NEW_CONNECTION, Reading, slotOf, SLOTS } from '../web/common';
import { Flag, MAX_FRAME_BYTES, MAX_PAYLOAD_BYTES, Wire } from '../web/wire';

const NO_EVENT = -1;
/** Keeps handles positive. */
const SERIALS = 1 << 27;

class Connection {
  /** 0 while the slot is free. */
  handle: u32 = 0;
  port: u32 = 0;
  isAccepted = false;
  hasFinished = false;
  sent: u32 = 0;
  received: u32 = 0;
  unread: u32 = 0;
  readonly bytes = array<u32>(MAX_PAYLOAD_BYTES / 4);
}

const lock = new Lock();
// Guarded by `lock`.
const connections = objects(SLOTS, () => new Connection());
let serial: u32 = 0;

function send(port: u32, flags: u32, sequence: u32, payload: u32, bytes: u32): i32 {
  const frame = onStack(array<u32>(MAX_FRAME_BYTES / 4));
  store32(addressOf(frame) + Wire.Port, port | (flags << 16));
  store32(addressOf(frame) + Wire.Sequence, sequence);
  copyWords(addressOf(frame) + Wire.Payload, payload, alignUp(bytes, 4));
  return call(option<u32>('mpd.ip.transmit'), 0, 0, addressOf(frame), Wire.Payload + bytes);
}

function drop(connection: Connection): void {
  call(option<u32>('mpd.ports.release'), connection.port);
  connection.handle = 0;
}

/** Takes a free slot, or else that of the oldest connection, which a restart has probably orphaned. */
function admit(port: u32): i32 {
  if (alive(call(option<u32>('mpd.ports.reserve'), port)) !== Status.Ok) return NO_EVENT;
  let slot: u32 = 0;
  for (let other: u32 = 1; other < SLOTS; other++) {
    if (connections[other].handle < connections[slot].handle) slot = other;
  }
  if (connections[slot].handle !== 0) drop(connections[slot]);
  const connection = place(addressOf(connections[slot]), new Connection());
  serial = (serial % SERIALS) + 1;
  connection.handle = serial * SLOTS + slot;
  connection.port = port;
  send(port, Flag.Open, 0, 0, 0);
  return NEW_CONNECTION;
}

/** Gives the event that the frame causes. */
function takeIn(frame: u32, bytes: u32): i32 {
  const port = load16(frame + Wire.Port);
  const flags = load16(frame + Wire.Flags);
  if (flags === Flag.Open) return admit(port);
  for (const connection of connections) {
    if (connection.handle === 0 || connection.port !== port) continue;
    const event = slotOf(connection.handle);
    const isNext = load32(frame + Wire.Sequence) === connection.received;
    if (flags === Flag.Reset || !isNext || connection.unread + bytes > MAX_PAYLOAD_BYTES) {
      drop(connection);
      if (flags !== Flag.Reset) send(port, Flag.Reset, 0, 0, 0);
      return event;
    }
    copyBytes(addressOf(connection.bytes) + connection.unread, frame + Wire.Payload, bytes);
    connection.unread += bytes;
    connection.received += bytes;
    connection.hasFinished = flags === Flag.Finish;
    return event;
  }
  if (flags === 0) send(port, Flag.Reset, 0, 0, 0);
  return NO_EVENT;
}

/** With the lock held if there is one, and free otherwise. */
function lockConnection(handle: u32): Connection | null {
  const connection = connections[slotOf(handle)];
  lock.acquire();
  if (handle !== 0 && connection.handle === handle) return connection;
  lock.release();
  return null;
}

function accept(): i32 {
  let handle: u32 = 0;
  lock.acquire();
  for (const connection of connections) {
    if (handle !== 0 || connection.handle === 0 || connection.isAccepted) continue;
    connection.isAccepted = true;
    handle = connection.handle;
  }
  lock.release();
  return handle;
}

function read(handle: u32, _a1: u32, buffer: u32, room: u32): i32 {
  const connection = room < MAX_PAYLOAD_BYTES ? null : lockConnection(handle);
  if (connection === null) return Status.Invalid;
  const result: i32 = connection.unread === 0 && connection.hasFinished ? Reading.End : connection.unread;
  copyWords(buffer, addressOf(connection.bytes), alignUp(connection.unread, 4));
  connection.unread = 0;
  lock.release();
  return result;
}

function write(handle: u32, _a1: u32, buffer: u32, bytes: u32): i32 {
  const connection = bytes > MAX_PAYLOAD_BYTES ? null : lockConnection(handle);
  if (connection === null) return Status.Invalid;
  const status = send(connection.port, 0, connection.sent, buffer, bytes);
  connection.sent += bytes;
  lock.release();
  return status;
}

function close(handle: u32, isAborted: u32): i32 {
  const connection = lockConnection(handle);
  if (connection === null) return Status.Invalid;
  send(connection.port, isAborted !== 0 ? Flag.Reset : Flag.Finish, connection.sent, 0, 0);
  drop(connection);
  lock.release();
  return Status.Ok;
}

function main(): i32 {
  // Time passes faster than connections come, so no handle from before a restart is given out again.
  serial = u32(now()) % SERIALS;
  provide(option<u32>('mpd.provides.accept'), accept);
  provide(option<u32>('mpd.provides.read'), read);
  provide(option<u32>('mpd.provides.write'), write);
  provide(option<u32>('mpd.provides.close'), close);
  open();
  const frame = onStack(array<u32>(MAX_FRAME_BYTES / 4));
  for (;;) {
    const bytes = alive(call(option<u32>('mpd.ip.receive'), 0, 0, addressOf(frame), MAX_FRAME_BYTES));
    if (bytes < Wire.Payload) continue;
    lock.acquire();
    const event = takeIn(addressOf(frame), bytes - Wire.Payload);
    lock.release();
    if (event !== NO_EVENT) call(option<u32>('mpd.events.trigger'), APPLICATION_GROUP, event);
  }
}

program.register(main);
