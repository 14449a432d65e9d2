// Communication between partitions. A port has the name of its channel in the scenario. Samples go straight from
// interface to interface, and queued messages wait in the OS server.

import { copyBytes } from '@faultline/platform/guest/lib';
import { DomainWord, ObjectKind, ObjectWord, Operation, PacketWord, PortWord, ReturnCode } from '../abi/index';
import { clock } from '../common/clock';
import { row, rows, setting, windowOf } from '../common/domain';
import { bytesOf, header } from '../common/packet';
import { hashName, ownProcess, stubLock, waiters } from './caller';
import { declaredWord, deliver, describe, findObject, type ObjectStatus, operate } from './store';

export const enum PortDirection {
  Source,
  Destination,
}

/** What `READ_SAMPLING_MESSAGE` says about a message. */
export class Sample {
  /** @raw */
  bytes: u32 = 0;
  /**
   * Whether it is no older than the channel's refresh period.
   * @raw
   */
  isValid = false;
}

function portAt(id: i32): Pointer<u32> {
  return row(DomainWord.Ports, id, PortWord.Words);
}

function checkPort(id: i32, direction: PortDirection): ReturnCode {
  if (u32(id) >= rows(DomainWord.Ports)) return ReturnCode.InvalidParam;
  const isSource = portAt(id)[PortWord.IsSource] !== 0;
  return isSource === (direction === PortDirection.Source) ? ReturnCode.NoError : ReturnCode.InvalidMode;
}

export function GET_SAMPLING_PORT_ID(name: string): i32 {
  const hash = hashName(name);
  for (let id: u32 = 0; id < rows(DomainWord.Ports); id++) {
    if (portAt(id)[PortWord.Name] === hash) return id;
  }
  return -ReturnCode.InvalidConfig;
}

export function CREATE_SAMPLING_PORT(name: string, maxMessageBytes: u32, direction: PortDirection): i32 {
  const id = GET_SAMPLING_PORT_ID(name);
  const fits = checkPort(id, direction) === ReturnCode.NoError && portAt(id)[PortWord.Bytes] === maxMessageBytes;
  return fits ? id : -ReturnCode.InvalidConfig;
}

/** `NotAvailable` if the channel's budget refuses it. */
export function WRITE_SAMPLING_MESSAGE(id: i32, message: u32, bytes: u32): ReturnCode {
  let result = checkPort(id, PortDirection.Source);
  if (result !== ReturnCode.NoError) return result;
  if (bytes > portAt(id)[PortWord.Bytes]) return ReturnCode.InvalidConfig;
  const words = waiters[ownProcess()].packet.message;
  copyBytes(addressOf(words), message, bytes);
  const name = portAt(id)[PortWord.Name];
  stubLock.acquire();
  for (; u32(id) < rows(DomainWord.Ports) && portAt(id)[PortWord.Name] === name; id++) {
    const window = windowOf(portAt(id)[PortWord.Connection]);
    window.words[PacketWord.Header] = header(Operation.Send, 0, bytes, 0);
    for (let index: u32 = 0; index * 4 < bytes; index++) window.words[PacketWord.Message + index] = words[index];
    if (!window.send()) result = ReturnCode.NotAvailable;
  }
  stubLock.release();
  return result;
}

/** `NoAction` if no message has come yet. */
export function READ_SAMPLING_MESSAGE(id: i32, message: u32, sample: Sample): ReturnCode {
  const result = checkPort(id, PortDirection.Destination);
  if (result !== ReturnCode.NoError) return result;
  const port = portAt(id);
  const window = windowOf(port[PortWord.Connection]);
  const words = waiters[ownProcess()].packet.message;
  stubLock.acquire();
  const arrived = window.take();
  // The sender's word is not trusted to fit the caller's room.
  const claimed = bytesOf(window.words[PacketWord.Header]);
  const bytes = claimed < port[PortWord.Bytes] ? claimed : port[PortWord.Bytes];
  for (let index: u32 = 0; index * 4 < bytes; index++) words[index] = window.words[PacketWord.Message + index];
  stubLock.release();
  copyBytes(message, addressOf(words), bytes);
  sample.bytes = bytes;
  sample.isValid = arrived !== 0 && clock() - arrived <= port[PortWord.Refresh];
  return arrived === 0 ? ReturnCode.NoAction : ReturnCode.NoError;
}

export function GET_QUEUING_PORT_ID(name: string): i32 {
  return findObject(name, ObjectKind.QueuingPort);
}

export function CREATE_QUEUING_PORT(
  name: string,
  maxMessageBytes: u32,
  maxMessages: u32,
  direction: PortDirection,
): i32 {
  const id = GET_QUEUING_PORT_ID(name);
  if (id < 0) return id;
  const end = declaredWord(id, direction === PortDirection.Source ? ObjectWord.Writer : ObjectWord.Reader);
  const fits =
    declaredWord(id, ObjectWord.Bytes) === maxMessageBytes && declaredWord(id, ObjectWord.Capacity) === maxMessages;
  return fits && end === setting(DomainWord.Partition) ? id : -ReturnCode.InvalidConfig;
}

export function SEND_QUEUING_MESSAGE(id: i32, message: u32, bytes: u32, timeout: i32): ReturnCode {
  return operate(id, ObjectKind.QueuingPort, Operation.Send, timeout, message, bytes);
}

/** Gives the message's length. */
export function RECEIVE_QUEUING_MESSAGE(id: i32, timeout: i32, message: u32): i32 {
  return deliver(operate(id, ObjectKind.QueuingPort, Operation.Receive, timeout), message);
}

export function GET_QUEUING_PORT_STATUS(id: i32, status: ObjectStatus): ReturnCode {
  return describe(id, ObjectKind.QueuingPort, status);
}
