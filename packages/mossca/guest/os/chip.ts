// The OS server's picture of the chip. It follows from the configuration, the heartbeats and the directory, all of
// which the replica has too, so none of it has to be handed over.

import { recordStep, Scope } from '@faultline/platform/guest/lib';
import { MOSSCA } from '../abi/identity';
import {
  Call,
  Command,
  DomainWord,
  ManagedWord,
  MAX_NODES,
  MemberWord,
  type MonitorCall,
  type NodeFlag,
  NodeStatus,
  PlaceWord,
  Register,
  type Step,
} from '../abi/index';
import { callKernel, INTERFACE, row, setting } from '../common/domain';
import type { Window } from '../common/window';

export class Member {
  /** @raw */
  place: u32 = 0;
  /** @raw */
  hasRun = false;
  /** @raw */
  hasFinished = false;
  /** @raw */
  isRecovering = false;
  /**
   * The node that it is moving to while it still runs, or `null`.
   * @raw
   */
  destination: ManagedNode | null = null;

  constructor(readonly index: u32) {}

  word(word: MemberWord): u32 {
    return row(DomainWord.Members, this.index, MemberWord.Words)[word];
  }

  placeWords(place: u32): Pointer<u32> {
    return row(DomainWord.Places, this.word(MemberWord.FirstPlace) + place, PlaceWord.Words);
  }

  nodeAt(place: u32): ManagedNode {
    return nodes[this.placeWords(place)[PlaceWord.Node]];
  }

  /** Binds all its ports and requests to another node, by one command to every interface. */
  bind(place: u32): void {
    this.place = place;
    command(Command.Bind, this.index | (place << 8));
  }
}

export class ManagedNode {
  /**
   * `null` for the OS server's own node.
   * @raw
   */
  heartbeats: Window | null = null;
  /**
   * Whether it needs no look until its next heartbeat has come or is overdue.
   * @raw
   */
  isSettled = false;
  /** @raw */
  status: NodeStatus = NodeStatus.Unheard;
  /**
   * When the last heartbeat arrived, and when the next must have.
   * @raw
   */
  heardAt: u32 = 0;
  /** @raw */
  due: u32 = 0;
  /**
   * A heartbeat that was sent before this does not know of the last order yet.
   * @raw
   */
  settledAt: u32 = 0;
  /** @raw */
  member: Member | null = null;
  /** @raw */
  place: u32 = 0;
  /** @raw */
  loads: u32 = 0;
  /** @raw */
  resets: u32 = 0;
  /** @raw */
  isResetting = false;
  /** @raw */
  isCutOff = false;
  /** @raw */
  isAccused = false;
  /** @raw */
  wantsProgram = false;
  /** @raw */
  isGone = false;

  constructor(readonly index: u32) {}

  word(word: ManagedWord): u32 {
    return row(DomainWord.Nodes, this.index, ManagedWord.Words)[word];
  }

  is(flag: NodeFlag): boolean {
    return (this.word(ManagedWord.Flags) & flag) !== 0;
  }

  host(member: Member, place: u32): void {
    this.isSettled = false;
    this.member = member;
    this.place = place;
  }

  /** Works its reset and power lines. False if its instance has ended. */
  signal(call: MonitorCall): boolean {
    return callKernel(Call.Chip, call, this.word(ManagedWord.Instance)) === 0;
  }

  note(step: Step): void {
    recordStep(Scope.Instance, MOSSCA, step, this.word(ManagedWord.Instance));
  }
}

export const nodes = objects(MAX_NODES, (index) => new ManagedNode(index));
export const members = objects(MAX_NODES, (index) => new Member(index));

export function command(kind: Command, argument: u32): void {
  store32(INTERFACE + Register.Command, kind | (argument << 8));
}

/** How long a piece of code takes at this machine's clock. */
export function ticksOf(cycles: u32): u32 {
  return cycles / setting(DomainWord.CyclesPerTick);
}
