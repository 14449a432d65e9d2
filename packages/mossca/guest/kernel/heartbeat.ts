// A node's heartbeat to the OS servers. Before each, the µkernel looks at its member's budgets and deadlines.

import { domains, instance, now, Timer } from '@faultline/platform/guest/kernel';
import { HEARTBEAT_MICROSECONDS, RECOVERS } from '../abi/identity';
import { BABBLING_PACKETS, DomainWord, NodeFlag, NodeStatus, Register } from '../abi/index';
import { checkDeadline } from './health';
import { readRegister } from './interface';
import { takeOrders } from './loader';
import { node, settingOf } from './node';
import { processes } from './processes';

function checkMember(): void {
  const domain = node.status === NodeStatus.Running ? domains.find(node.memberId) : null;
  if (domain === null) return;
  if (readRegister(Register.Refused) > BABBLING_PACKETS) return node.enter(NodeStatus.Babbling);
  const count = settingOf(domain, DomainWord.Processes);
  for (let index: u32 = 0; index < count; index++) checkDeadline(domain, processes[index]);
}

class Heartbeat extends Timer {
  expire(): void {
    this.arm(now() + instance.ticks(HEARTBEAT_MICROSECONDS));
    // An interrupt may have been lost in a recovery of the kernel.
    takeOrders();
    if (RECOVERS) checkMember();
    // The OS server reads for itself who has offended at its node.
    node.tell(node.status, RECOVERS && !node.is(NodeFlag.Manager) ? readRegister(Register.Offender) : 0);
  }
}

export const heartbeat = new Heartbeat();
