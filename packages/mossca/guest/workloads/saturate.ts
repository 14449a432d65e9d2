// Loads all that its domain is given, from one time to another in microseconds: each sampling port as fast as its budget
// allows, and each server with one request after another. It pauses now and then, so that bursts build up and phases
// shift. The other arguments are a seed and its first line of the server "io", which is an input; the next is an output.

import { print, program, sleepUntil } from '@faultline/platform/guest/lib';
import { DomainWord, type ObjectKind, ObjectWord, PortWord, TICKS_PER_MICROSECOND } from '../abi/index';
import { clock } from '../common/clock';
import { row, rows, setting, windowOf } from '../common/domain';
import {
  CALL_SERVER,
  CREATE_PROCESS,
  GET_SERVER_ID,
  GET_TIME,
  Input,
  OperatingMode,
  Operation,
  READ_INPUT,
  SET_PARTITION_MODE,
  START,
  TIMED_WAIT,
  WRITE_OUTPUT,
  WRITE_SAMPLING_MESSAGE,
} from '../stub/index';
import { declaredWord, FIRST_REMOTE, operate } from '../stub/store';

const PATIENCE_MICROSECONDS = 800;
const PAUSE_MICROSECONDS = 150;
const NO_OBJECT = 0xff;
/** For each `ObjectKind`, three that it knows. */
// prettier-ignore
const OPERATIONS = table<u8>([
  Operation.Send, Operation.Receive, Operation.Status,
  Operation.Display, Operation.Read, Operation.Clear,
  Operation.Wait, Operation.Signal, Operation.Status,
  Operation.Wait, Operation.Set, Operation.Clear,
  Operation.Send, Operation.Receive, Operation.Status,
]);

const message = array<u32>(12);
let begin: i32 = 0;
let end: i32 = 0;
let state: u32 = 0;
let line: u32 = 0;

function below(limit: u32): u32 {
  state = state * 1_664_525 + 1_013_904_223;
  return (state >> 8) % limit;
}

function keepUp(step: () => void): void {
  sleepUntil(u64(begin * TICKS_PER_MICROSECOND));
  while (GET_TIME() < end) {
    step();
    if (below(3) === 0) TIMED_WAIT(1 + below(PAUSE_MICROSECONDS));
  }
}

function writeSamples(): void {
  let next = clock() + PATIENCE_MICROSECONDS * TICKS_PER_MICROSECOND;
  let lastName: u32 = 0;
  for (let id: u32 = 0; id < rows(DomainWord.Ports); id++) {
    const port = row(DomainWord.Ports, id, PortWord.Words);
    if (port[PortWord.IsSource] === 0 || port[PortWord.Name] === lastName) continue;
    lastName = port[PortWord.Name];
    const window = windowOf(port[PortWord.Connection]);
    while (window.credit <= clock() && GET_TIME() < end) WRITE_SAMPLING_MESSAGE(id, addressOf(message), 1);
    if (window.credit < next) next = window.credit;
  }
  sleepUntil(u64(next));
}

function useObject(): void {
  const count = rows(DomainWord.Objects);
  if (count === 0) {
    CALL_SERVER(GET_SERVER_ID('os'), Operation.Status, NO_OBJECT, addressOf(message), 0, 0);
    return;
  }
  const id = FIRST_REMOTE + below(count);
  const kind = declaredWord(id, ObjectWord.Kind) as ObjectKind;
  let operation = OPERATIONS[kind * 3 + below(3)] as Operation;
  if (declaredWord(id, ObjectWord.Writer) !== declaredWord(id, ObjectWord.Reader)) {
    operation =
      declaredWord(id, ObjectWord.Writer) === setting(DomainWord.Partition) ? Operation.Send : Operation.Receive;
  }
  const timeout = operation === Operation.Send ? below(2) : 1 + below(PATIENCE_MICROSECONDS);
  operate(id, kind, operation, timeout, addressOf(message), declaredWord(id, ObjectWord.Bytes));
}

function useFieldBus(): void {
  const io = GET_SERVER_ID('io');
  if (below(2) === 0) READ_INPUT(io, line, onStack(new Input()));
  else WRITE_OUTPUT(io, line + 1, state, 0);
}

function main(from: u32, until: u32, seed: u32, firstLine: u32): i32 {
  begin = from;
  end = until;
  state = seed;
  line = firstLine;
  START(
    CREATE_PROCESS(() => {
      keepUp(writeSamples);
      print('done');
    }, 5),
  );
  if (GET_SERVER_ID('io') >= 0) START(CREATE_PROCESS(() => keepUp(useFieldBus), 6));
  for (let priority: u32 = 7; priority <= 8 && GET_SERVER_ID('os') >= 0; priority++) {
    START(CREATE_PROCESS(() => keepUp(useObject), priority));
  }
  return SET_PARTITION_MODE(OperatingMode.Normal);
}

program.register(main);
