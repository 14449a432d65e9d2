// Where an object lives: at the OS server if the scenario declares it, and otherwise here.

import { copyBytes } from '@faultline/platform/guest/lib';
import { Call, DomainWord, MESSAGE_BYTES, type ObjectKind, ObjectWord, Operation, ReturnCode } from '../abi/index';
import { clock } from '../common/clock';
import { callKernel, row, rows } from '../common/domain';
import { CELL_BYTES, cellsFor, SharedObject, type Waiter } from '../common/objects';
import { awaitChange, hashName, ownProcess, prepare, stubLock, waiters } from './caller';
import { controls, isInitializing } from './process-control';
import { callServer, osLink } from './requests';
import { tickAfter } from './time';

const LOCAL_OBJECTS = 16;
const LOCAL_MESSAGES = 32;
/** An id below this is a local object's. From here on it counts the rows of the configuration. */
export const FIRST_REMOTE = LOCAL_OBJECTS;

const localObjects = objects(LOCAL_OBJECTS, () => new SharedObject());
const localNames = array<u32>(LOCAL_OBJECTS);
const localKinds = array<u8>(LOCAL_OBJECTS);
const localCells = array<u32>((LOCAL_MESSAGES * CELL_BYTES) / 4);
let localCount: u32 = 0;
let cellsUsed: u32 = 0;

function remoteObject(id: i32): Pointer<u32> {
  return row(DomainWord.Objects, id - FIRST_REMOTE, ObjectWord.Words);
}

export function findObject(name: string, kind: ObjectKind): i32 {
  const hash = hashName(name);
  for (let id: u32 = 0; id < localCount; id++) {
    if (localNames[id] === hash && localKinds[id] === kind) return id;
  }
  for (let id: u32 = FIRST_REMOTE; id < FIRST_REMOTE + rows(DomainWord.Objects); id++) {
    if (remoteObject(id)[ObjectWord.Name] === hash && remoteObject(id)[ObjectWord.Kind] === kind) return id;
  }
  return -ReturnCode.InvalidConfig;
}

export function declaredWord(id: i32, word: ObjectWord): u32 {
  return remoteObject(id)[word];
}

/** Each node of a partition creates a declared object for itself, and all get the same one. */
export function createObject(
  name: string,
  kind: ObjectKind,
  bytes: u32,
  capacity: u32,
  initial: u32,
  byPriority: boolean,
): i32 {
  if (!isInitializing()) return -ReturnCode.InvalidMode;
  if (bytes > MESSAGE_BYTES || capacity === 0 || initial > capacity) return -ReturnCode.InvalidParam;
  const found = findObject(name, kind);
  if (found >= FIRST_REMOTE) {
    const isSame =
      declaredWord(found, ObjectWord.Bytes) === bytes && declaredWord(found, ObjectWord.Capacity) === capacity;
    return isSame ? found : -ReturnCode.InvalidConfig;
  }
  if (found >= 0) return -ReturnCode.NoAction;
  const cells = cellsFor(kind, capacity);
  const hasRoom = localCount < LOCAL_OBJECTS && cells <= LOCAL_MESSAGES - cellsUsed;
  if (!hasRoom) return -ReturnCode.InvalidConfig;
  const address = addressOf(localCells) + cellsUsed * CELL_BYTES;
  localObjects[localCount].define(kind, bytes, capacity, initial, byPriority, address);
  localNames[localCount] = hashName(name);
  localKinds[localCount] = kind;
  cellsUsed += cells;
  return localCount++;
}

function completeLocally(waiter: Waiter, result: ReturnCode): void {
  waiter.result = result;
  callKernel(Call.Signal, waiter.owner);
}

function callLocally(object: SharedObject, waiter: Waiter, timeout: u32): ReturnCode {
  stubLock.acquire();
  waiter.result = object.execute(waiter, completeLocally);
  stubLock.release();
  while (waiter.result === ReturnCode.Pending) {
    if (awaitChange(timeout, 0, false)) continue;
    stubLock.acquire();
    if (waiter.result === ReturnCode.Pending) {
      waiter.withdraw();
      waiter.result = ReturnCode.TimedOut;
    }
    stubLock.release();
  }
  return waiter.result;
}

/** One operation, with `bytes` of a message from `message`. A time-out of 0 never waits. */
export function operate(
  id: i32,
  kind: ObjectKind,
  operation: Operation,
  timeout: i32 = 0,
  message: u32 = 0,
  bytes: u32 = 0,
): ReturnCode {
  const isLocal = u32(id) < localCount;
  if (!isLocal && u32(id - FIRST_REMOTE) >= rows(DomainWord.Objects)) return ReturnCode.InvalidParam;
  const isOfKind = (isLocal ? u32(localKinds[id]) : declaredWord(id, ObjectWord.Kind)) === kind;
  if (!isOfKind || bytes > MESSAGE_BYTES) return ReturnCode.InvalidParam;
  const number = isLocal ? 0 : declaredWord(id, ObjectWord.Number);
  const waiter = prepare(operation, number, bytes, controls[ownProcess()].priority, timeout !== 0);
  copyBytes(addressOf(waiter.packet.message), message, bytes);
  const end = tickAfter(clock(), timeout);
  return isLocal ? callLocally(localObjects[id], waiter, end) : callServer(osLink(), waiter, end);
}

/** Copies out the caller's answer, and gives its length. */
export function deliver(result: ReturnCode, message: u32): i32 {
  if (result !== ReturnCode.NoError) return -result;
  const packet = waiters[ownProcess()].packet;
  copyBytes(message, addressOf(packet.message), packet.bytes);
  return packet.bytes;
}

/** What the `GET_…_STATUS` services give. */
export class ObjectStatus {
  /**
   * Messages held, a semaphore's value, or 1 for an event that is up.
   * @raw
   */
  count: u32 = 0;
  /** @raw */
  capacity: u32 = 0;
  /** @raw */
  maxMessageBytes: u32 = 0;
  /** @raw */
  waitingProcesses: u32 = 0;
}

export function describe(id: i32, kind: ObjectKind, status: ObjectStatus): ReturnCode {
  const result = operate(id, kind, Operation.Status);
  const answer = addressOf(waiters[ownProcess()].packet.message);
  if (result === ReturnCode.NoError) copyBytes(addressOf(status), answer, sizeOf<ObjectStatus>());
  return result;
}
