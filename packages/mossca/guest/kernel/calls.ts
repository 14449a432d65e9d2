import {
  type AddressSpace,
  Cause,
  frames,
  leafEntry,
  PAGE_BYTES,
  PLUGIN_HYPERCALLS,
  provideTable,
  Pte,
  Resume,
  SbiExtension,
  sleepUntil,
  Status,
  type Thread,
} from '@faultline/platform/guest/kernel';
import { MOSSCA, RECOVERS } from '../abi/identity';
import {
  BudgetWord,
  Call,
  DomainFlag,
  DomainWord,
  ErrorCode,
  FIELD_BUS_BASE,
  type HealthAction,
  INTERFACE_BASE,
  MAX_PROCESSES,
  MonitorCall,
  Register,
  USER_CONFIGURATION,
  USER_DEVICES,
  WINDOW_BYTES,
} from '../abi/index';
import { rowCount, rowOf } from '../common/tables';
import { checkDeadline, leave, nextError, raiseError } from './health';
import { configurationOf, node } from './node';
import {
  appointHandler,
  contend,
  prioritize,
  type Process,
  processes,
  spawnProcess,
  stopProcess,
  suspendProcess,
} from './processes';

const FIRST_HYPERCALL = PLUGIN_HYPERCALLS * MOSSCA;

function mapDevicePage(space: AddressSpace, physical: u32): void {
  const page = physical & ~(PAGE_BYTES - 1);
  space.map(USER_DEVICES + page - FIELD_BUS_BASE, leafEntry(page, Pte.User | Pte.Read | Pte.Write));
}

/** The domain gets the interface's data registers, and can read its configuration. It never gets the budgets' page. */
function attach(thread: Thread): i32 {
  const space = thread.space;
  const configuration = configurationOf(thread.domain.id) as Pointer<u32>;
  if (!provideTable(space, USER_DEVICES, frames.kernelPool)) return Status.NoMemory;
  if ((configuration[DomainWord.Flags] & DomainFlag.OwnsFieldBus) !== 0) mapDevicePage(space, FIELD_BUS_BASE);
  mapDevicePage(space, INTERFACE_BASE + Register.Events);
  for (let index: u32 = 0; index < rowCount(configuration, DomainWord.Budgets); index++) {
    const connection = rowOf(configuration, DomainWord.Budgets, index, BudgetWord.Words)[BudgetWord.Connection];
    mapDevicePage(space, INTERFACE_BASE + Register.Windows + connection * WINDOW_BYTES);
  }

  const start = addressOf(configuration);
  const end = start + load32(start - 4) * 4;
  const firstPage = start & ~(PAGE_BYTES - 1);
  for (let page = firstPage; page < end; page += PAGE_BYTES) {
    space.map(USER_CONFIGURATION + page - firstPage, leafEntry(page, Pte.User | Pte.Read));
  }
  processes[0].bind(thread.handle);
  return USER_CONFIGURATION + start - firstPage;
}

function release(thread: Thread, process: Process): i32 {
  if (RECOVERS) checkDeadline(thread.domain, process);
  process.setDeadline(thread.argument(2));
  return sleepUntil(thread, u64(thread.argument(1))) === Resume.Restart ? Resume.Restart : Status.Ok;
}

function processCall(thread: Thread, call: Call, process: Process): i32 {
  const argument = thread.argument(1);
  switch (call) {
    case Call.Release:
      return release(thread, process);
    case Call.Await:
      return process.wait(thread, argument, thread.argument(2), thread.argument(3) !== 0);
    case Call.Spawn:
      return spawnProcess(thread, process, argument, thread.argument(2), thread.argument(3));
    case Call.Priority:
      return prioritize(process, argument);
    case Call.Contend:
      return contend(thread, argument);
    case Call.Concede:
      return prioritize(process, process.priority);
    case Call.NextError:
      appointHandler(process);
      return nextError();
    case Call.Signal:
      process.signal();
      break;
    case Call.Stop:
      stopProcess(process);
      break;
    case Call.Suspend:
      suspendProcess(process, argument !== 0);
      break;
    case Call.Deadline:
      process.setDeadline(argument);
      break;
    default:
      raiseError(thread.domain, process, ErrorCode.ApplicationError);
  }
  return Status.Ok;
}

function route(thread: Thread, call: Call): i32 {
  if (!node.runs(thread.domain)) return Status.Denied;
  const first = thread.argument(0);
  if (call < Call.Attach) {
    return first < MAX_PROCESSES ? processCall(thread, call, processes[first]) : Status.Invalid;
  }
  if (call === Call.Attach) return attach(thread);
  // The monitor takes these from the OS server's nodes only.
  if (call === Call.Chip) {
    const isLine = first >= MonitorCall.IsAlive;
    return isLine ? environmentCall(SbiExtension.Faultline + MOSSCA, first, thread.argument(1)) : Status.Denied;
  }
  leave(thread.domain, first as HealthAction, Cause.Destroyed);
  return Status.Ok;
}

export function serveCall(thread: Thread, number: u32): boolean {
  if (number - FIRST_HYPERCALL > Call.Chip) return false;
  thread.complete(route(thread, (number - FIRST_HYPERCALL) as Call));
  return true;
}
