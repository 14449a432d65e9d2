// The calls of a kernel. It can name only the harts and memory of its own instance.

import { type Cause, ExitCode, HartFunction, MonitorFunction, SbiError, SbiExtension } from '../abi/index';
import { type EventContext, joinWords, Reg, setSupervisorTimer } from '../common/index';
import { board } from './board';
import { writeLine } from './console';
import { type MonitorHart, Request } from './hart';
import { onSbiCall } from './hooks';
import { escalateToInstance } from './ladder';
import { park } from './lifecycle';

export function handleSbiCall(hart: MonitorHart): void {
  const extension = hart.frame.registers[Reg.A7];
  const functionId = hart.frame.registers[Reg.A6];
  if (extension === SbiExtension.Ipi) sendIpis(hart, hart.argument(0), hart.argument(1));
  else if (extension === SbiExtension.Faultline) callMonitor(hart, functionId as MonitorFunction);
  else if (extension === SbiExtension.Console && functionId === 0) write(hart, hart.argument(1), hart.argument(0));
  else if (extension === SbiExtension.Harts) manageHart(hart, functionId as HartFunction);
  else if (extension === SbiExtension.Timer) setTimer(hart);
  else if (extension === SbiExtension.Reset) finish(hart, hart.argument(1) === 0 ? ExitCode.Success : ExitCode.Panic);
  else callPlugin(hart, extension, functionId);
}

/**
 * Apart, so that the common calls need no stack frame for it.
 * @noinline
 */
function callPlugin(hart: MonitorHart, extension: u32, functionId: u32): void {
  if (!onSbiCall(hart, extension, functionId)) hart.reply(SbiError.NotSupported);
}

function sendIpis(hart: MonitorHart, mask: u32, id: u32): void {
  let error = SbiError.None;
  for (; mask !== 0; mask >>= 1, id++) {
    if ((mask & 1) === 0) continue;
    const target = hart.instance.findHart(id);
    if (target === null) error = SbiError.InvalidParameter;
    else target.request(Request.Ipi);
  }
  hart.reply(error);
}

function write(hart: MonitorHart, address: u32, bytes: u32): void {
  if (!hart.instance.ownsMemory(address, bytes)) return hart.reply(SbiError.InvalidParameter);
  writeLine(hart.instance, address, bytes);
  hart.reply(SbiError.None, bytes);
}

function setTimer(hart: MonitorHart): void {
  setSupervisorTimer(joinWords(hart.argument(0), hart.argument(1)));
  hart.reply(SbiError.None);
}

function finish(hart: MonitorHart, exitCode: u32): never {
  hart.instance.end(exitCode);
  return park(hart);
}

function manageHart(hart: MonitorHart, functionId: HartFunction): void {
  if (functionId === HartFunction.Stop) park(hart);
  const target = hart.instance.findHart(hart.argument(0));
  if (target === null) return hart.reply(SbiError.InvalidParameter);
  if (target.isRetired) return hart.reply(SbiError.Failed, target.status);
  if (functionId === HartFunction.Status) return hart.reply(SbiError.None, target.status);
  if (functionId !== HartFunction.Start) return hart.reply(SbiError.NotSupported);
  const started = target.start(hart.argument(1), target.id, hart.argument(2), 0);
  hart.reply(started ? SbiError.None : SbiError.AlreadyAvailable);
}

function callMonitor(hart: MonitorHart, functionId: MonitorFunction): void {
  switch (functionId) {
    case MonitorFunction.EventComplete:
      if (!hart.events.complete(hart)) hart.reply(SbiError.Failed);
      return;
    case MonitorFunction.EventAcknowledge:
      return hart.reply(hart.events.acknowledge() ? SbiError.None : SbiError.Failed);
    case MonitorFunction.EventRegister:
      return registerEvents(hart, hart.argument(1));
    case MonitorFunction.EventWatchdog:
      hart.events.setWatchdog(hart, hart.argument(0));
      return hart.reply(SbiError.None);
    case MonitorFunction.EventInject:
    case MonitorFunction.HartRetire:
      return signalHart(hart, functionId);
    case MonitorFunction.Timebase:
      return hart.reply(SbiError.None, board.timebaseHertz);
    case MonitorFunction.TimeoutScale:
      return hart.reply(SbiError.None, board.timeoutScale);
    case MonitorFunction.Escalate:
      escalateToInstance(hart.instance, hart.argument(0) as Cause, hart.argument(1), hart.argument(2));
      return park(hart);
    case MonitorFunction.Finish:
      return finish(hart, hart.argument(0));
    default:
      return hart.reply(SbiError.NotSupported);
  }
}

function registerEvents(hart: MonitorHart, context: u32): void {
  if (context % 4 !== 0 || !hart.instance.ownsMemory(context, sizeOf<EventContext>())) {
    return hart.reply(SbiError.InvalidAddress);
  }
  hart.events.register(hart.argument(0), fromAddress<EventContext>(context), hart.argument(2), hart.argument(3));
  hart.reply(SbiError.None);
}

function signalHart(hart: MonitorHart, functionId: MonitorFunction): void {
  const target = hart.instance.findHart(hart.argument(0));
  if (target === null) return hart.reply(SbiError.InvalidParameter);
  if (functionId === MonitorFunction.HartRetire) {
    target.retire();
  } else {
    target.events.raise(hart.argument(1));
    target.request(Request.Event);
  }
  hart.reply(SbiError.None);
}
