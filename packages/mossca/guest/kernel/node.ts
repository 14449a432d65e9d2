// What a node is doing, which each heartbeat tells the OS servers.

import { type Domain, DomainField, findExtension, instance } from '@faultline/platform/guest/kernel';
import { MOSSCA } from '../abi/identity';
import { type NodeFlag, NodeStatus, NodeWord, NONE } from '../abi/index';
import { kernelWindow } from './interface';

/** The domain's words, or `null` if it is no member of the mesh. */
export function configurationOf(id: u32): Pointer<u32> | null {
  return findExtension(instance.domainManifest(id)[DomainField.Extensions], MOSSCA);
}

/** For a member. */
export function settingOf(domain: Domain, word: u32): u32 {
  return (configurationOf(domain.id) as Pointer<u32>)[word];
}

export class Node {
  private record: u32 = 0;
  private state: NodeStatus = NodeStatus.Empty;
  private domainId: u32 = NONE;

  get words(): Pointer<u32> {
    return fromAddress<Pointer<u32>>(this.record);
  }

  get status(): NodeStatus {
    return this.state;
  }

  /** The id of the member that it runs or ran, or `NONE`. */
  get memberId(): u32 {
    return this.domainId;
  }

  describe(): void {
    this.record = addressOf(instance.extension(MOSSCA));
  }

  is(flag: NodeFlag): boolean {
    return (this.words[NodeWord.Flags] & flag) !== 0;
  }

  runs(domain: Domain): boolean {
    return domain.id === this.domainId;
  }

  take(domain: Domain): void {
    this.domainId = domain.id;
    this.enter(NodeStatus.Running);
  }

  enter(status: NodeStatus): void {
    this.state = status;
    this.tell(status, 0);
  }

  /** `accused` is one more than a node, or 0. */
  tell(status: NodeStatus, accused: u32): void {
    for (let word: u32 = NodeWord.FirstStatus; word <= NodeWord.SecondStatus; word++) {
      if (this.words[word] === NONE) continue;
      const window = kernelWindow(this.words[word]);
      window.words[0] = status | (accused << 8);
      window.send();
    }
  }
}

/** @persistent */
export const node = new Node();
