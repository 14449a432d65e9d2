// Boot and reconfiguration: one program at a time goes from the ROM to its node, in the slots reserved for that.

import {
  Command,
  DomainWord,
  ManagedWord,
  MemberWord,
  MonitorCall,
  NodeFlag,
  NodeStatus,
  Order,
  PieceWord,
  PlaceWord,
  Register,
  Step,
} from '../abi/index';
import { clock } from '../common/clock';
import { INTERFACE, row, rows, setting, windowOf } from '../common/domain';
import { command, type ManagedNode, type Member, members, ticksOf } from './chip';

/** The most that a µkernel needs to get round to an order. */
const REACTION_CYCLES = 10_000;
/** What fits into a slot. */
const MEMBERS_IN_STEP = 8;

function order(node: ManagedNode, kind: Order, domain: u32, bytes: u32): void {
  const window = windowOf(node.word(ManagedWord.Orders));
  window.words[0] = kind;
  window.words[1] = domain;
  window.words[2] = bytes;
  window.sendAt(clock());
  node.settledAt = clock() + setting(DomainWord.TransitTicks) + ticksOf(REACTION_CYCLES);
}

/** Has a node end the member that has moved away from it. */
export function release(node: ManagedNode): void {
  order(node, Order.Release, 0, 0);
}

export class Loader {
  private target: ManagedNode | null = null;
  private piece: u32 = 0;
  private bytes: u32 = 0;
  /** No member before this one wants a program. */
  private next: u32 = 0;

  want(node: ManagedNode): void {
    node.wantsProgram = true;
    const index = (node.member as Member).index;
    if (index < this.next) this.next = index;
  }

  forget(node: ManagedNode): void {
    node.wantsProgram = false;
    if (this.target === node) this.target = null;
  }

  /** Whether it did anything. */
  step(): boolean {
    if (this.target === null && this.next === rows(DomainWord.Members)) return false;
    if (load32(INTERFACE + Register.StreamBytes) !== 0) return false;
    if (this.target === null && !this.choose()) return false;
    const node = this.target as ManagedNode;
    const member = node.member as Member;
    const place = member.placeWords(node.place);
    if (this.piece < place[PlaceWord.PieceCount]) {
      const piece = row(DomainWord.Pieces, place[PlaceWord.FirstPiece] + this.piece++, PieceWord.Words);
      store32(INTERFACE + Register.StreamConnection, node.word(ManagedWord.Orders));
      store32(INTERFACE + Register.StreamAddress, piece[PieceWord.Address]);
      store32(INTERFACE + Register.StreamBytes, piece[PieceWord.Bytes]);
      this.bytes += piece[PieceWord.Bytes];
      return true;
    }
    if (member.destination === node) this.handOver(member, node);
    order(node, Order.Start, place[PlaceWord.Domain], this.bytes);
    node.status = NodeStatus.Booting;
    this.forget(node);
    return true;
  }

  /** Members are in order of criticality. None overtakes one whose node is still powering on. */
  private choose(): boolean {
    for (let count: u32 = 0; count < MEMBERS_IN_STEP && this.next < rows(DomainWord.Members); count++) {
      const member = members[this.next];
      const first = member.destination ?? member.nodeAt(member.place);
      if (first.wantsProgram) return this.begin(first);
      if (first.status === NodeStatus.Unheard && !first.isGone) return false;
      if (first.is(NodeFlag.Replicated) && member.nodeAt(1).wantsProgram) return this.begin(member.nodeAt(1));
      this.next++;
    }
    return false;
  }

  private begin(node: ManagedNode): boolean {
    this.target = node;
    this.piece = 0;
    this.bytes = 0;
    node.loads++;
    node.note(Step.Load);
    // Always, since it may have been cut off by the OS server that this one took over from.
    command(Command.Admit, node.index);
    node.isCutOff = false;
    return true;
  }

  /** The last step of a planned move, once the program is on the new node. */
  private handOver(member: Member, node: ManagedNode): void {
    const old = member.nodeAt(member.place);
    if (member.word(MemberWord.Awaited) !== 0) node.signal(MonitorCall.Await);
    member.destination = null;
    member.bind(node.place);
    old.member = null;
    release(old);
    node.note(Step.Move);
  }
}

export const loader = new Loader();
