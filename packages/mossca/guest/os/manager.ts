// The OS server's watch over the nodes. It acts on what a node's state is, and never on its having changed, so a lost
// heartbeat or order is made good by the next, and a replica can go on from any point.

import { Cause } from '@faultline/platform/guest/lib';
import { MAX_RESTARTS, RECOVERS } from '../abi/identity';
import {
  DomainWord,
  ManagedWord,
  MemberWord,
  NodeFlag,
  NodeStatus,
  NONE,
  Register,
  TICKS_PER_MICROSECOND,
} from '../abi/index';
import { clock } from '../common/clock';
import { INTERFACE, placeOf, rows, setting, windowOf } from '../common/domain';
import type { Window } from '../common/window';
import { type ManagedNode, type Member, members, nodes, ticksOf } from './chip';
import { loader, release } from './loader';
import { giveUp, nextPlace, recoverNode, reportRecovered } from './recovery';

const NODES_IN_STEP = 12;
/** The most that one node's look takes, short of a recovery, together with the way back into the µkernel. */
const LOOK_CYCLES = 1600;
const BOOT_TICKS = option<u32>('mossca.bootMicroseconds') * TICKS_PER_MICROSECOND;

let cursor: u32 = 0;
/** The node of the OS server that this one stands by for, or `null` once it is the OS server itself. */
let primary: ManagedNode | null = null;

export function startManaging(): void {
  for (let index: u32 = 0; index < rows(DomainWord.Nodes); index++) {
    const node = nodes[index];
    const member = node.word(ManagedWord.Member);
    if (member !== NONE) node.host(members[member], node.word(ManagedWord.Place));
    node.due = clock() + BOOT_TICKS;
    if (node.word(ManagedWord.Status) === NONE) node.status = NodeStatus.Running;
    else node.heartbeats = windowOf(node.word(ManagedWord.Status));
  }
  if (setting(DomainWord.Place) !== 0) primary = members[setting(DomainWord.Member)].nodeAt(0);
  else readDirectory();
}

function readDirectory(): void {
  for (let index: u32 = 0; index < rows(DomainWord.Members); index++) {
    const member = members[index];
    const place = placeOf(index);
    if (place === 0) continue;
    member.nodeAt(0).member = null;
    member.place = place;
    member.nodeAt(place).host(member, place);
  }
}

function criticalityOf(node: ManagedNode): u32 {
  const member = node.member;
  return member === null ? NONE : member.word(MemberWord.Criticality);
}

/** A faulty node may accuse anyone, so only the word of one that is more critical counts. */
function hearAccusation(accused: u32, criticality: u32): void {
  if (accused - 1 >= rows(DomainWord.Nodes)) return;
  const node = nodes[accused - 1];
  // What is said of a node that is cut off is about the time before.
  if (criticality >= criticalityOf(node) || node.isCutOff) return;
  node.isAccused = true;
  node.isSettled = false;
}

function hear(node: ManagedNode): void {
  const window = node.heartbeats as Window;
  const arrived = window.take();
  if (arrived === node.heardAt) return;
  node.heardAt = arrived;
  const report = window.words[0];
  const status = (report & 0xff) as NodeStatus;
  if (node.isResetting && (status !== NodeStatus.Booting || window.sent < node.settledAt)) return;
  node.isResetting = false;
  node.due = arrived + (status === NodeStatus.Booting ? BOOT_TICKS : setting(DomainWord.TimeoutTicks));
  if (status === NodeStatus.Empty && window.sent < node.settledAt) return;
  node.status = status;
  const member = node.member;
  if (member !== null && (status === NodeStatus.Finished || status === NodeStatus.Stopped)) {
    if (member.place === node.place) member.hasFinished = true;
  }
  if (report > 0xff) hearAccusation(report >> 8, criticalityOf(node));
}

/** Whether it has failed, in which case that has been dealt with. */
function diagnose(node: ManagedNode, time: u32): boolean {
  const status = node.status;
  if (time > node.due) recoverNode(node, Cause.Hang, true);
  else if (status === NodeStatus.Babbling || status > NodeStatus.Stopped || node.isAccused)
    recoverNode(node, Cause.Violation, true);
  else if (status === NodeStatus.Failed) recoverNode(node, Cause.Panic, false);
  else return false;
  return true;
}

function provide(node: ManagedNode, member: Member, time: u32): void {
  if (node.wantsProgram || time < node.settledAt || time < member.word(MemberWord.LoadAt)) return;
  if (RECOVERS && node.loads > MAX_RESTARTS) return recoverNode(node, Cause.DomainTrap, false);
  if (member.hasRun && member.destination === null) member.isRecovering = true;
  loader.want(node);
}

function supervise(node: ManagedNode, member: Member, time: u32): void {
  member.hasRun = true;
  if (member.place !== node.place) return;
  if (member.isRecovering) reportRecovered(member, node);
  const moveAt = member.word(MemberWord.MoveAt);
  if (moveAt === 0 || time < moveAt || node.place !== 0 || member.destination !== null) return;
  const place = nextPlace(member);
  if (place === 0) return;
  member.destination = member.nodeAt(place);
  member.nodeAt(place).host(member, place);
}

/**
 * For a node whose member has moved away. It ends when it is released, but it may have restarted since or missed the
 * order, and the machine would wait for it. Whether there was anything to do.
 */
function dismiss(node: ManagedNode): boolean {
  if (node.status === NodeStatus.Empty) giveUp(node);
  else if (node.status === NodeStatus.Running && (node.heartbeats as Window).sent >= node.settledAt) release(node);
  else return false;
  return true;
}

/** Whether that took the rest of the slot. */
function look(node: ManagedNode): boolean {
  const time = clock();
  hear(node);
  node.isSettled = node.status === NodeStatus.Running || node.member === null;
  if (primary !== null) return false;
  if (RECOVERS && diagnose(node, time)) return true;
  const member = node.member;
  if (member === null) return !node.is(NodeFlag.Spare) && dismiss(node);
  if (node.status === NodeStatus.Empty) provide(node, member, time);
  else if (node.status === NodeStatus.Running) supervise(node, member, time);
  return false;
}

function watchPrimary(node: ManagedNode): boolean {
  const time = clock();
  hear(node);
  const status = node.status;
  if (time <= node.due && status !== NodeStatus.Babbling && status !== NodeStatus.Failed) return false;
  readDirectory();
  primary = null;
  for (const each of nodes) each.isSettled = false;
  return diagnose(node, time);
}

/** One slot's worth. */
export function manage(slotEnd: u32): void {
  const watched = primary;
  if (watched === null ? loader.step() : RECOVERS && watchPrimary(watched)) return;
  if (RECOVERS) hearAccusation(load32(INTERFACE + Register.Offender), 0);
  const total = rows(DomainWord.Nodes);
  const lastStart = slotEnd - ticksOf(LOOK_CYCLES);
  for (let count: u32 = 0; count < NODES_IN_STEP && clock() < lastStart; count++) {
    cursor = cursor + 1 < total ? cursor + 1 : 0;
    const node = nodes[cursor];
    const window = node.heartbeats;
    if (window === null || node.isGone) continue;
    const isAsBefore = node.isSettled && window.arrived === node.heardAt && clock() <= node.due;
    if (!isAsBefore && look(node)) return;
  }
}
