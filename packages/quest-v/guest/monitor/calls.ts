// A sandbox kernel's calls. No argument is trusted: a kernel can name only its own harts, sources, domains and memory.

import { type MonitorHart, Reg, SbiError } from '@faultline/platform/guest/monitor';
import { MONITOR_EXTENSION, RECOVERS } from '../abi/identity';
import { Demultiplexed, MonitorCall, type Verdict } from '../abi/index';
import { listen, ownsEndpoint, signalPeer } from './channels';
import { exportPage, importPage } from './direct-copy';
import { completeInterrupt } from './fan-out';
import { allowLongSilence, beat } from './heartbeats';
import { checkpoints, TAKES_CHECKPOINTS } from './recovery/checkpoint';
import { restoreComponent, rollBackComponent } from './recovery/component';
import { domainCount, setResident } from './recovery/image';
import { failOver, relieveReplicas, standsBy } from './recovery/remote';
import { type Sandbox, sandboxOf } from './sandbox';
import { ENDPOINTS } from './tables';
import { portAt, portOfSource } from './virtio/devices';

const COPIES_DIRECTLY = option<boolean>('quest-v.copiesDirectly');

export function handleCall(hart: MonitorHart, extension: u32, call: u32): boolean {
  if (extension !== MONITOR_EXTENSION) return false;
  hart.frame.registers[Reg.A0] = route(hart, sandboxOf(hart), call as MonitorCall);
  return true;
}

function route(hart: MonitorHart, sandbox: Sandbox, call: MonitorCall): i32 {
  const first = hart.argument(0);
  switch (call) {
    case MonitorCall.Heartbeat:
      if (RECOVERS) beat(hart);
      return SbiError.None;
    case MonitorCall.Recovering:
      if (RECOVERS) allowLongSilence(hart);
      return SbiError.None;
    case MonitorCall.Ready:
      sandbox.setRecoversItself(first !== 0);
      return sandbox.recoveries;
    case MonitorCall.StandsBy:
      return i32(RECOVERS && standsBy(sandbox));
    case MonitorCall.ClaimIrq:
      return claim(hart, sandbox);
    case MonitorCall.RouteIrq:
    case MonitorCall.CompleteIrq:
    case MonitorCall.NextFrame:
      return sandbox.interrupts.mayUse(first) ? interruptCall(hart, sandbox, call, first) : SbiError.InvalidParameter;
    case MonitorCall.ReleaseDevice:
      portAt(sandbox, first)?.reset();
      return SbiError.None;
    case MonitorCall.Listen:
    case MonitorCall.Signal:
    case MonitorCall.ExportPage:
    case MonitorCall.ImportPage:
      return ENDPOINTS > 0 && ownsEndpoint(sandbox, first)
        ? channelCall(hart, sandbox, call, first)
        : SbiError.InvalidParameter;
    case MonitorCall.Checkpoint:
      if (!TAKES_CHECKPOINTS || hart.instance.hartCount > 1) return SbiError.NotSupported;
      return checkpoints[sandbox.index].take(hart, first, hart.argument(1)) ? SbiError.None : SbiError.InvalidAddress;
    default:
      return RECOVERS && first < domainCount(sandbox)
        ? domainCall(hart, sandbox, call, first)
        : SbiError.InvalidParameter;
  }
}

function claim(hart: MonitorHart, sandbox: Sandbox): i32 {
  const source = sandbox.interrupts.claim(hart);
  hart.frame.registers[Reg.A1] = sandbox.interrupts.takeDoorbell();
  sandbox.interrupts.refreshLine(hart);
  return source;
}

function interruptCall(hart: MonitorHart, sandbox: Sandbox, call: MonitorCall, source: u32): i32 {
  if (call === MonitorCall.NextFrame) {
    const port = portOfSource(sandbox, source);
    return port === null ? Demultiplexed.ForDriver : port.nextFrame(hart.argument(1) as Verdict);
  }
  if (call === MonitorCall.CompleteIrq) {
    completeInterrupt(sandbox, source);
    return SbiError.None;
  }
  const target = hart.instance.findHart(hart.argument(1));
  if (target === null) return SbiError.InvalidParameter;
  sandbox.interrupts.route(source, target, hart.argument(2) !== 0);
  return SbiError.None;
}

function channelCall(hart: MonitorHart, sandbox: Sandbox, call: MonitorCall, endpoint: u32): i32 {
  if (call === MonitorCall.Listen) listen(endpoint);
  else if (call === MonitorCall.Signal) signalPeer(endpoint);
  else if (!COPIES_DIRECTLY) return SbiError.NotSupported;
  else if (call === MonitorCall.ExportPage) return exportPage(sandbox, endpoint, hart.argument(1), hart.argument(2));
  else return importPage(sandbox, endpoint, hart.argument(1), hart.argument(2));
  return SbiError.None;
}

function domainCall(hart: MonitorHart, sandbox: Sandbox, call: MonitorCall, id: u32): i32 {
  if (call === MonitorCall.RestoreComponent) return restoreComponent(sandbox, id);
  if (call === MonitorCall.FailOver) return i32(failOver(sandbox, id));
  if (call === MonitorCall.RollBackComponent && TAKES_CHECKPOINTS)
    return rollBackComponent(sandbox, id, hart.argument(1));
  if (call !== MonitorCall.SetResident) return SbiError.NotSupported;
  setResident(sandbox, id, hart.argument(1) !== 0);
  relieveReplicas(sandbox);
  return SbiError.None;
}
