// With no mesh there is no OS server, so the monitor listens for each hart's heartbeat in its place.

import {
  board,
  Cause,
  HartStatus,
  type Instance,
  MACHINE_HARTS,
  MACHINE_INSTANCES,
  type MonitorHart,
  now,
  onInstanceEnd,
  onMonitorTimer,
  onMonitorWatch,
  onSbiCall,
  park,
  raiseInstanceFailure,
  record,
  RecordKind,
  recordMeasurement,
  recoverInstance,
  SbiError,
  SbiExtension,
  Scope,
  thisMonitorHart,
} from '@faultline/platform/guest/monitor';
import { MOSSCA, RECOVERS } from '../abi/identity';
import { Figure, MonitorCall } from '../abi/index';
import { mayRestart, restart } from './restart';

const SILENCE_MICROSECONDS = option<u32>('mossca.loneSilenceMicroseconds');
const LOOKS_IN_SILENCE = 4;
/** A kernel that is booting, or that has other mechanisms to recover it, gets this many times as long. */
const PATIENCE = 4;
/** A restart loses all state, so every other mechanism is asked first. */
const LAST = 1000;

const enum Phase {
  Running,
  Failed,
  Restarting,
}

/** The low word of the time by which each hart's next heartbeat is due, so that other harts read it in one piece. */
const due = array<u32>(MACHINE_HARTS);
const heartbeats = array<u32>(MACHINE_INSTANCES);
/** A `Phase` for each instance, so that one of its harts deals with a failure and the others park. */
const phases = array<u32>(MACHINE_INSTANCES);

function lookAgain(hart: MonitorHart): void {
  hart.wakeAt(now() + board.timeoutTicks(SILENCE_MICROSECONDS / LOOKS_IN_SILENCE));
}

function expectBeat(hart: MonitorHart, isPatient: boolean): void {
  due[hart.id] = u32(now() + board.timeoutTicks(SILENCE_MICROSECONDS * (isPatient ? PATIENCE : 1)));
}

function watch(hart: MonitorHart): void {
  expectBeat(hart, true);
  const index = hart.instance.index;
  if (atomicSwap(locationOf(phases[index]), Phase.Running) === Phase.Restarting) {
    record(RecordKind.Recovered, Scope.Instance, MOSSCA, 0, index);
  }
  lookAgain(hart);
}

function hearBeat(hart: MonitorHart, extension: u32, call: u32): boolean {
  if (extension !== SbiExtension.Faultline + MOSSCA || call > MonitorCall.Progress) return false;
  const instance = hart.instance;
  if (call === MonitorCall.Beat) {
    expectBeat(hart, hart.argument(0) !== 0);
    atomicAdd(locationOf(heartbeats[instance.index]), 1);
  } else {
    for (let index: u32 = 0; index < instance.hartCount; index++) expectBeat(instance.hart(index), true);
  }
  hart.reply(SbiError.None);
  return true;
}

function listen(hart: MonitorHart, time: u64): void {
  const instance = hart.instance;
  for (let index: u32 = 0; index < instance.hartCount; index++) {
    const each = instance.hart(index);
    if (i32(u32(time) - due[each.id]) < 0 || each.status !== HartStatus.Started || each.isRetired) continue;
    if (compareAndSwap(locationOf(phases[instance.index]), Phase.Running, Phase.Failed) === Phase.Running) {
      raiseInstanceFailure(instance, Cause.Hang, MOSSCA, index);
    }
    park(hart);
  }
  lookAgain(hart);
}

function restartInstance(instance: Instance, _cause: Cause, _subject: u32): boolean {
  if (thisMonitorHart().instance !== instance) return false;
  if (atomicSwap(locationOf(phases[instance.index]), Phase.Restarting) === Phase.Restarting) return true;
  if (!mayRestart(instance)) return false;
  restart(instance);
  return true;
}

function reportHeartbeats(instance: Instance, _exitCode: u32): void {
  recordMeasurement(MOSSCA, Figure.Heartbeats, heartbeats[instance.index]);
}

onMonitorWatch.register(watch);
if (RECOVERS) onSbiCall.register(hearBeat);
if (RECOVERS) onMonitorTimer.register(listen);
onInstanceEnd.register(reportHeartbeats);
recoverInstance.register(restartInstance, LAST);
