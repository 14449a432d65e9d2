// Communication within a partition. A message is an address and a length.

import { ObjectKind, Operation, type ReturnCode } from '../abi/index';
import { createObject, deliver, describe, findObject, type ObjectStatus, operate } from './store';

export { ObjectStatus } from './store';

export const enum QueuingDiscipline {
  Fifo,
  Priority,
}

export function CREATE_BUFFER(
  name: string,
  maxMessageBytes: u32,
  maxMessages: u32,
  discipline: QueuingDiscipline = QueuingDiscipline.Fifo,
): i32 {
  return createObject(
    name,
    ObjectKind.Buffer,
    maxMessageBytes,
    maxMessages,
    0,
    discipline === QueuingDiscipline.Priority,
  );
}

export function SEND_BUFFER(id: i32, message: u32, bytes: u32, timeout: i32): ReturnCode {
  return operate(id, ObjectKind.Buffer, Operation.Send, timeout, message, bytes);
}

/** Gives the message's length. */
export function RECEIVE_BUFFER(id: i32, timeout: i32, message: u32): i32 {
  return deliver(operate(id, ObjectKind.Buffer, Operation.Receive, timeout), message);
}

export function GET_BUFFER_ID(name: string): i32 {
  return findObject(name, ObjectKind.Buffer);
}

export function GET_BUFFER_STATUS(id: i32, status: ObjectStatus): ReturnCode {
  return describe(id, ObjectKind.Buffer, status);
}

export function CREATE_BLACKBOARD(name: string, maxMessageBytes: u32): i32 {
  return createObject(name, ObjectKind.Blackboard, maxMessageBytes, 1, 0, false);
}

export function DISPLAY_BLACKBOARD(id: i32, message: u32, bytes: u32): ReturnCode {
  return operate(id, ObjectKind.Blackboard, Operation.Display, 0, message, bytes);
}

/** Gives the message's length. */
export function READ_BLACKBOARD(id: i32, timeout: i32, message: u32): i32 {
  return deliver(operate(id, ObjectKind.Blackboard, Operation.Read, timeout), message);
}

export function CLEAR_BLACKBOARD(id: i32): ReturnCode {
  return operate(id, ObjectKind.Blackboard, Operation.Clear);
}

export function GET_BLACKBOARD_ID(name: string): i32 {
  return findObject(name, ObjectKind.Blackboard);
}

export function GET_BLACKBOARD_STATUS(id: i32, status: ObjectStatus): ReturnCode {
  return describe(id, ObjectKind.Blackboard, status);
}

export function CREATE_SEMAPHORE(
  name: string,
  value: u32,
  maxValue: u32,
  discipline: QueuingDiscipline = QueuingDiscipline.Fifo,
): i32 {
  return createObject(name, ObjectKind.Semaphore, 0, maxValue, value, discipline === QueuingDiscipline.Priority);
}

export function WAIT_SEMAPHORE(id: i32, timeout: i32): ReturnCode {
  return operate(id, ObjectKind.Semaphore, Operation.Wait, timeout);
}

export function SIGNAL_SEMAPHORE(id: i32): ReturnCode {
  return operate(id, ObjectKind.Semaphore, Operation.Signal);
}

export function GET_SEMAPHORE_ID(name: string): i32 {
  return findObject(name, ObjectKind.Semaphore);
}

export function GET_SEMAPHORE_STATUS(id: i32, status: ObjectStatus): ReturnCode {
  return describe(id, ObjectKind.Semaphore, status);
}

export function CREATE_EVENT(name: string): i32 {
  return createObject(name, ObjectKind.Event, 0, 1, 0, false);
}

export function SET_EVENT(id: i32): ReturnCode {
  return operate(id, ObjectKind.Event, Operation.Set);
}

export function RESET_EVENT(id: i32): ReturnCode {
  return operate(id, ObjectKind.Event, Operation.Clear);
}

export function WAIT_EVENT(id: i32, timeout: i32): ReturnCode {
  return operate(id, ObjectKind.Event, Operation.Wait, timeout);
}

export function GET_EVENT_ID(name: string): i32 {
  return findObject(name, ObjectKind.Event);
}

export function GET_EVENT_STATUS(id: i32, status: ObjectStatus): ReturnCode {
  return describe(id, ObjectKind.Event, status);
}
