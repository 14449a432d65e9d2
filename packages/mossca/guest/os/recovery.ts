// What the OS server does about a node that has failed: cut it off, restart it in place, and failing that, move its
// work to a replica or a spare.

import { type Cause, record, RecordKind, Scope } from '@faultline/platform/guest/lib';
import { MAX_RESTARTS, MOSSCA } from '../abi/identity';
import { Command, DomainWord, ManagedWord, MemberWord, MonitorCall, NodeFlag, NodeStatus, Step } from '../abi/index';
import { clock } from '../common/clock';
import { setting } from '../common/domain';
import { command, type ManagedNode, type Member, ticksOf } from './chip';
import { loader } from './loader';

/** The most that a monitor needs to answer its reset line. */
const RESET_CYCLES = 6000;

export function reportRecovered(member: Member, node: ManagedNode): void {
  member.isRecovering = false;
  record(RecordKind.Recovered, Scope.Instance, MOSSCA, 0, node.word(ManagedWord.Instance));
}

/** A replica, or a spare that is still free. 0 if there is neither. */
export function nextPlace(member: Member): u32 {
  for (let place: u32 = 1; place < member.word(MemberWord.PlaceCount); place++) {
    const node = member.nodeAt(place);
    const isFree = node.is(NodeFlag.Spare)
      ? node.member === null && node.status === NodeStatus.Empty
      : node.place !== member.place;
    if (isFree && !node.isGone) return place;
  }
  return 0;
}

function relocate(member: Member): void {
  const destination = member.destination;
  const place = destination === null ? nextPlace(member) : destination.place;
  if (place === 0) return;
  const node = member.nodeAt(place);
  member.destination = null;
  member.bind(place);
  node.host(member, place);
  if (node.is(NodeFlag.Spare)) {
    if (member.word(MemberWord.Awaited) !== 0) node.signal(MonitorCall.Await);
    node.note(Step.Relocate);
    // One whose time has not come is provided for like any other empty node.
    if (clock() >= member.word(MemberWord.LoadAt)) loader.want(node);
  } else {
    node.note(Step.TakeOver);
    reportRecovered(member, node);
  }
}

function cutOff(node: ManagedNode): void {
  loader.forget(node);
  if (node.isCutOff) return;
  node.isCutOff = true;
  command(Command.Isolate, node.index);
  node.note(Step.CutOff);
}

export function giveUp(node: ManagedNode): void {
  const member = node.member;
  node.isGone = true;
  if (member !== null && member.destination === node) member.destination = null;
  else if (member !== null && member.place === node.place && !member.hasFinished) relocate(member);
  node.note(Step.PowerOff);
  node.signal(MonitorCall.PowerOff);
}

/** `mayReset` is false where a restart has been tried already, or is known not to help. */
export function recoverNode(node: ManagedNode, cause: Cause, mayReset: boolean): void {
  node.isAccused = false;
  node.isSettled = false;
  if (!node.signal(MonitorCall.IsAlive)) {
    node.isGone = true;
    return;
  }
  if (!node.isResetting) record(RecordKind.Detected, Scope.Instance, MOSSCA, cause, node.word(ManagedWord.Instance));
  const member = node.member;
  if (member !== null && member.place === node.place) member.isRecovering = true;
  cutOff(node);
  if (!mayReset || node.isResetting || node.is(NodeFlag.Replicated) || node.resets++ >= MAX_RESTARTS)
    return giveUp(node);
  node.isResetting = true;
  node.status = NodeStatus.Booting;
  node.settledAt = clock();
  node.due = clock() + ticksOf(RESET_CYCLES) + setting(DomainWord.TransitTicks);
  node.note(Step.Reset);
  node.signal(MonitorCall.Reset);
}
