// The health monitor's services. The scenario says which errors go to the error handler.

import { recordMeasurement } from '@faultline/platform/guest/lib';
import { MOSSCA } from '../abi/identity';
import { Call, type ErrorCode, Figure, ReturnCode } from '../abi/index';
import { callKernel } from '../common/domain';
import { awaitChange, ownProcess } from './caller';
import { addProcess, MAX_PRIORITY_VALUE } from './process-control';
import { START } from './processes';
import { INFINITE_TIME_VALUE } from './time';

export class ErrorStatus {
  /** @raw */
  code: u32 = 0;
  /** @raw */
  process: i32 = 0;
}

let handlerEntry: (() => void) | null = null;
/** What the µkernel gave for the error that is being handled, or −1. */
let currentError: i32 = -1;
let handlerId: i32 = -1;

function handleErrors(): void {
  const entry = handlerEntry as () => void;
  for (;;) {
    currentError = callKernel(Call.NextError, ownProcess());
    if (currentError < 0) awaitChange(0, 0, false);
    else entry();
  }
}

/** `entry` runs once for each error, above every process. It counts as one of the node's processes. */
export function CREATE_ERROR_HANDLER(entry: () => void): ReturnCode {
  if (handlerEntry !== null) return ReturnCode.NoAction;
  const id = addProcess(handleErrors, MAX_PRIORITY_VALUE + 1, INFINITE_TIME_VALUE, INFINITE_TIME_VALUE);
  if (id < 0) return -id as ReturnCode;
  handlerEntry = entry;
  handlerId = id;
  return START(id);
}

/** For the error handler. The code is an `ErrorCode`. */
export function GET_ERROR_STATUS(status: ErrorStatus): ReturnCode {
  if (i32(ownProcess()) !== handlerId) return ReturnCode.InvalidConfig;
  status.code = (currentError & 0xff) as ErrorCode;
  status.process = currentError >> 8;
  return ReturnCode.NoError;
}

export function RAISE_APPLICATION_ERROR(): ReturnCode {
  callKernel(Call.Raise, ownProcess());
  return ReturnCode.NoError;
}

/** Goes into the run's events, as the measurement `message`. */
export function REPORT_APPLICATION_MESSAGE(message: u32): ReturnCode {
  recordMeasurement(MOSSCA, Figure.Message, message);
  return ReturnCode.NoError;
}
