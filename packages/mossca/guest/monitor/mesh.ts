// The monitor's half on a mesh: the order of power-on, and the chip's reset and power lines.

import {
  type Cause,
  configureProtection,
  type Instance,
  InstanceField,
  instances,
  launchInstance,
  MACHINE_INSTANCES,
  type MonitorHart,
  onKernelEntry,
  onMonitorNotify,
  onSbiCall,
  park,
  recoverInstance,
  Request,
  SbiError,
  SbiExtension,
  thisMonitorHart,
} from '@faultline/platform/guest/monitor';
import { MOSSCA, RECOVERS } from '../abi/identity';
import { INTERFACE_BASE, InstanceWord, MonitorCall, NodeFlag, NodeStatus, NONE } from '../abi/index';
import { Window } from '../common/window';
import { hasFlag, wordsOf } from './node';
import { confineNode } from './private-memory';
import { mayRestart, restart } from './restart';

/** Before mechanisms that would restore a node from a copy in which its program is still missing. */
const FIRST = -100;

const resetLines = array<u32>(MACHINE_INSTANCES);

function launchByCriticality(turn: Instance): void {
  instances[wordsOf(turn)[InstanceWord.Launch]].start();
}

/** Unless another plugin has taken on the protection of instances. */
function enterNode(hart: MonitorHart): void {
  if (!configureProtection.used) confineNode(hart);
}

function announce(instance: Instance, status: NodeStatus): void {
  for (let word: u32 = InstanceWord.FirstStatus; word <= InstanceWord.SecondStatus; word++) {
    const connection = wordsOf(instance)[word];
    if (connection === NONE) continue;
    const window = Window.of(INTERFACE_BASE, connection);
    window.words[0] = status;
    window.send();
  }
}

function reboot(instance: Instance): void {
  announce(instance, NodeStatus.Booting);
  restart(instance);
}

/** What a node cannot mend by itself is left to the OS server, which hears of it or misses the node's heartbeat. */
function recoverNode(instance: Instance, _cause: Cause, _subject: u32): boolean {
  if (!hasFlag(instance, NodeFlag.OnMesh)) return false;
  if (thisMonitorHart().instance !== instance) return true;
  if (!hasFlag(instance, NodeFlag.Replicated) && mayRestart(instance)) reboot(instance);
  else announce(instance, NodeStatus.Failed);
  return true;
}

function obeyReset(hart: MonitorHart): void {
  if (atomicSwap(locationOf(resetLines[hart.instance.index]), 0) === 0) return;
  reboot(hart.instance);
  park(hart);
}

function workLines(call: MonitorCall, node: Instance): SbiError {
  if (node.hasEnded) return SbiError.Failed;
  if (call === MonitorCall.Await) {
    node.manifest[InstanceField.Awaited] = 1;
  } else if (call === MonitorCall.Reset) {
    resetLines[node.index] = 1;
    node.hart(0).request(Request.Notify);
  } else if (call === MonitorCall.PowerOff) {
    node.hart(0).retire();
    node.abandon(MOSSCA);
  }
  return SbiError.None;
}

function serveCall(hart: MonitorHart, extension: u32, call: u32): boolean {
  if (extension !== SbiExtension.Faultline + MOSSCA) return false;
  const index = hart.argument(0);
  const isNode = index < MACHINE_INSTANCES && hasFlag(instances[index], NodeFlag.OnMesh);
  if (call === MonitorCall.Progress) {
    announce(hart.instance, NodeStatus.Booting);
    hart.reply(SbiError.None);
  } else if (isNode && hasFlag(hart.instance, NodeFlag.Manager)) {
    hart.reply(workLines(call as MonitorCall, instances[index]));
  } else {
    hart.reply(SbiError.InvalidParameter);
  }
  return true;
}

launchInstance.register(launchByCriticality);
onKernelEntry.register(enterNode);
onSbiCall.register(serveCall);
if (RECOVERS) onMonitorNotify.register(obeyReset);
recoverInstance.register(recoverNode, FIRST);
