import type { Privilege } from '../api/observation.js';
import { csrSource, type Instruction, writesCsr } from '../isa/decode.js';
import { Kind } from '../isa/instructions.js';
import { Cause, isReadOnlyCsr, Mode, Status } from '../isa/privileged.js';
import type { Core } from './core.js';
import type { Hart } from './hart.js';
import { RunState, Word } from './layout.js';
import { AbortReason, TransactionCsr } from './transactions.js';

function illegal(core: Core, hart: Hart, instruction: Instruction): number {
  core.traps.raise(hart, Cause.IllegalInstruction, instruction.bits);
  return 0;
}

/** Whether a supervisor instruction may run, given the bit of `mstatus` that forbids it. */
function allowed({ words }: Hart, forbidding: Status): boolean {
  const mode = words[Word.Privilege];
  return mode === Mode.Machine || (mode === Mode.Supervisor && !(words[Word.Mstatus] & forbidding));
}

function executeTransactionCsr(core: Core, hart: Hart, instruction: Instruction, operand: number): number {
  const { transactions } = core;
  const csr = instruction.immediate;
  if (csr === TransactionCsr.Depth) return hart.words[Word.TransactionDepth];
  if (csr === TransactionCsr.Begin) transactions.begin(hart, instruction.rd, hart.words[Word.Pc] + instruction.length);
  else if (!writesCsr(instruction)) return 0;
  else if (csr === TransactionCsr.Abort) transactions.abort(hart, AbortReason.Explicit, operand);
  else if (hart.speculating) transactions.commit(hart);
  else illegal(core, hart, instruction);
  return 0;
}

/** Returns the CSR's old value. */
export function executeCsr(core: Core, hart: Hart, instruction: Instruction): number {
  const { csrs, transactions } = core;
  const csr = instruction.immediate;
  const writes = writesCsr(instruction);
  const operand = instruction.kind === Kind.Csr ? hart.words[instruction.rs1] : csrSource(instruction);
  if ((writes && isReadOnlyCsr(csr)) || !csrs.mayUse(hart, csr)) return illegal(core, hart, instruction);
  if (transactions.owns(csr)) return executeTransactionCsr(core, hart, instruction, operand);
  const old = csrs.read(hart, csr);
  if (old === undefined) return illegal(core, hart, instruction);
  if (writes && (!hart.speculating || transactions.admitsWrite(hart, csr))) {
    csrs.write(hart, csr, instruction.operation.evaluate(csrs.readForUpdate(hart, csr, old), operand), 1);
  }
  return old;
}

function trace(core: Core, hart: Hart, { rs1, rs2 }: Instruction): void {
  const { words } = hart;
  const privilege = words[Word.Privilege] as Privilege;
  const record = { hart: hart.id, cycle: hart.cycle, privilege, first: words[rs1] >>> 0, second: words[rs2] >>> 0 };
  if (hart.speculating) core.transactions.record(hart, record);
  else core.outputs.addRecord(record);
}

function wait(core: Core, hart: Hart): void {
  const { words } = hart;
  core.sharing.dropReservation(hart);
  if (words[Word.Mip] & words[Word.Mie]) return;
  words[Word.Status] = RunState.Waiting;
  core.contextChanged(hart, 1);
}

/** Executes what is neither computation, memory access nor CSR access. Returns the next pc unless it traps. */
export function executeSystem(core: Core, hart: Hart, instruction: Instruction): number {
  const { words } = hart;
  const { kind, rs1, rs2 } = instruction;
  const pc = words[Word.Pc];
  if (kind === Kind.Trace) trace(core, hart, instruction);
  else if (hart.speculating) {
    const reason =
      kind === Kind.SfenceVma
        ? AbortReason.AddressSpace
        : kind === Kind.Illegal
          ? AbortReason.Exception
          : AbortReason.Instruction;
    core.transactions.abort(hart, reason);
  } else if (kind === Kind.Ecall) core.traps.raise(hart, Cause.UserCall + words[Word.Privilege], 0);
  else if (kind === Kind.Sret && allowed(hart, Status.Tsr)) {
    core.traps.returnFromSupervisor(hart);
    return words[Word.Pc];
  } else if (kind === Kind.Mret && words[Word.Privilege] === Mode.Machine) {
    core.traps.returnFromMachine(hart);
    return words[Word.Pc];
  } else if (kind === Kind.Wfi && allowed(hart, Status.Tw)) wait(core, hart);
  else if (kind === Kind.SfenceVma && allowed(hart, Status.Tvm)) {
    core.fences?.fence(hart, rs1 === 0 ? undefined : words[rs1], rs2 === 0 ? undefined : words[rs2]);
  } else if (kind !== Kind.Ebreak) illegal(core, hart, instruction);
  else if (instruction.length === 2 || !core.semihosting?.serve(hart)) core.traps.raise(hart, Cause.Breakpoint, pc);
  return pc + instruction.length;
}
