// A node's software comes over the network. While the node is empty, its interface may write to the programs' pages.

import {
  createDomain,
  type Domain,
  domains,
  exitDomain,
  instance,
  recordStep,
  Scope,
} from '@faultline/platform/guest/kernel';
import { MOSSCA, RECOVERS } from '../abi/identity';
import { DomainWord, NodeFlag, NodeStatus, NodeWord, Opening, Order, Register, Step } from '../abi/index';
import { kernelWindow, openConnections, readRegister, writeRegister } from './interface';
import { configurationOf, node } from './node';
import { resetProcesses } from './processes';

export function isLoadedLater(id: u32): boolean {
  return !node.is(NodeFlag.Manager) && configurationOf(id) !== null;
}

/** The instance goes on until its member has finished, however often that has to start again. */
export function awaitsMember(): boolean {
  const status = node.status;
  return status !== NodeStatus.Finished && status !== NodeStatus.Stopped;
}

export function becomeEmpty(): void {
  writeRegister(Register.CloseAll, 1);
  writeRegister(Register.LoadStart, node.words[NodeWord.LoadStart]);
  writeRegister(Register.LoadEnd, node.words[NodeWord.LoadEnd]);
  node.enter(NodeStatus.Empty);
}

export function takeOrders(): void {
  const window = kernelWindow(node.words[NodeWord.Orders]);
  while (window.take() !== 0) {
    if (window.words[0] === Order.Start) start(window.words[1], window.words[2]);
    else if (window.words[0] === Order.Release) release();
  }
}

function start(id: u32, bytes: u32): void {
  if (node.status !== NodeStatus.Empty) return;
  const isWhole = id < instance.domainCount && readRegister(Register.Loaded) === bytes;
  writeRegister(Register.LoadEnd, 0);
  if (isWhole && createDomain(id) >= 0) recordStep(Scope.Domain, MOSSCA, Step.Loaded, id);
  else becomeEmpty();
}

function release(): void {
  const domain = node.status === NodeStatus.Running ? domains.find(node.memberId) : null;
  if (domain !== null) exitDomain(domain, 0);
}

export function welcomeMember(domain: Domain): void {
  const configuration = configurationOf(domain.id);
  if (configuration === null) return;
  writeRegister(Register.CloseAll, 1);
  openConnections(configuration, DomainWord.Budgets, Opening.ToUser);
  resetProcesses();
  node.take(domain);
}

/** Its memory is about to be freed, so the next program may come. */
export function takeLeave(domain: Domain): void {
  if (!node.runs(domain) || node.status !== NodeStatus.Running) return;
  writeRegister(Register.CloseAll, 1);
  if (domain.status === 0 || !RECOVERS) node.enter(NodeStatus.Finished);
  else if (node.is(NodeFlag.Replicated)) node.enter(NodeStatus.Failed);
  else if (node.is(NodeFlag.Manager)) domains.setReturning(domain.id, true);
  else becomeEmpty();
}
