// Guards without a kernel. The host plays the threads: it sets registers and calls these functions.
import { onCorrected, onUncorrectable } from '../../guest/reports';

/** Fields of every width, and a vtable pointer. */
abstract class Ledger {
  private readonly entries = array<u32>(7);
  private total: u64 = 0x1122_3344_5566_7788n;
  private small: u16 = 0x9abc;
  private flag = true;
  private tiny: u8 = 0xde;

  constructor() {
    for (let index = 0; index < this.entries.length; index++) this.entries[index] = (index + 1) * 0x9e37_79b1;
  }

  abstract digest(): u32;

  change(value: u32): void {
    this.entries[value % this.entries.length] = value;
    this.total += u64(value) << 20n;
    this.small = value;
    this.flag = !this.flag;
  }

  protected baseDigest(): u32 {
    let digest = u32(this.total) + u32(this.total >> 32n) * 3 + this.small * 5 + u32(this.flag) * 7 + this.tiny * 11;
    for (const entry of this.entries) digest = digest * 33 + entry;
    return digest;
  }
}

class Account extends Ledger {
  private static opened: u32 = 0x5a5a;
  private owner: u32 = Account.opened++;
  private limit: i32 = -5;

  digest(): u32 {
    return this.baseDigest() + this.owner * 13 + this.limit * 17 + Account.opened * 19;
  }
}

/** The object of the paper's figure 2. */
class Pair {
  private first: u32 = 5;
  private second: u32 = 2;

  modify(thread: u32): void {
    this.first += 3 * thread;
    this.second -= thread;
  }

  get sum(): u32 {
    return this.first + this.second;
  }
}

const account = new Account();
const pair = new Pair();
let corrected: u32 = 0;
let uncorrectable: u32 = 0;

onCorrected.register(() => void corrected++);
onUncorrectable.register(() => void uncorrectable++);

function digest(ledger: Ledger): u32 {
  return ledger.digest();
}

function change(ledger: Ledger, value: u32): void {
  ledger.change(value);
}

function scrub(): void {
  callStaticMembers('scrub');
}

function modify(thread: u32): void {
  pair.modify(thread);
}

function look(): u32 {
  return pair.sum;
}

function construct(): void {
  initializeStatics();
}

/** Where every call returns to. The words after it keep everything in the program. */
export function start(): never {
  return asm`
  1: j 1b
    .balign 4
    .word ${construct}, ${digest}, ${change}, ${scrub}, ${modify}, ${look}, ${account}
  `;
}
