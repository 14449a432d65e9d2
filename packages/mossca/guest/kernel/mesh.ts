// The µkernel: the base kernel with this on its hooks. It is the same on every node.

import {
  BootMode,
  defersDomain,
  type Hart,
  holdsWorkload,
  mapDevice,
  now,
  onDomainCreated,
  onDomainDestroyed,
  onHartServices,
  onHypercall,
  onServiceStart,
  onSoftwareInterrupt,
  onThreadResume,
  recoverDomain,
} from '@faultline/platform/guest/kernel';
import { INTERFACE_BASE, NodeFlag, NodeWord, Opening } from '../abi/index';
import { serveCall } from './calls';
import { forgetErrors, recoverPartition } from './health';
import { heartbeat } from './heartbeat';
import { openConnections } from './interface';
import { awaitsMember, becomeEmpty, isLoadedLater, takeLeave, takeOrders, welcomeMember } from './loader';
import { node } from './node';
import { holdProcess, processes } from './processes';

/** What becomes of a partition is for its health monitor to say. */
const FIRST = -100;

function startNode(mode: BootMode): void {
  mapDevice(INTERFACE_BASE);
  if (mode === BootMode.Warm) return;
  node.describe();
  openConnections(node.words, NodeWord.Budgets, Opening.ToKernel);
  if (!node.is(NodeFlag.Manager)) becomeEmpty();
}

function startHeartbeat(_hart: Hart): void {
  heartbeat.arm(now());
}

function hearInterface(_hart: Hart): void {
  takeOrders();
  for (const process of processes) process.hearNetwork();
}

onServiceStart.register(startNode);
onHartServices.register(startHeartbeat);
defersDomain.register(isLoadedLater);
holdsWorkload.register(awaitsMember);
onSoftwareInterrupt.register(hearInterface);
onDomainCreated.register(welcomeMember);
onDomainCreated.register(forgetErrors, 1);
onDomainDestroyed.register(takeLeave);
onHypercall.register(serveCall);
onThreadResume.register(holdProcess, FIRST);

recoverDomain.register(recoverPartition, FIRST);
