import { Opcode } from '../../machine/isa/instructions.js';

const PURE: readonly number[] = [
  Opcode.fence,
  Opcode.immediate,
  Opcode.auipc,
  Opcode.lui,
  Opcode.branch,
  Opcode.jalr,
  Opcode.jal,
];
const STORE_CONDITIONAL = 0b00011;
const COMPRESSED_EBREAK = 0x9002;
/** The low half of `slt x0, …`, which writes to the trace channel, without its bit of `rs1`. */
const TRACE_HINT = 0x2033;

/**
 * What an instruction depends on, provided it does not trap: `pure` on registers alone, `access` on one load or store
 * as well, and `other` on anything else, such as a clock, a CSR or a reservation.
 */
export function instructionClass(halfword: (offset: number) => number): 'pure' | 'access' | 'other' {
  const low = halfword(0);
  const quadrant = low & 3;
  if (quadrant !== 3) {
    if (low === 0 || low === COMPRESSED_EBREAK) return 'other';
    // In quadrants 0 and 2, function codes 2 and 6 load and store a word.
    return quadrant !== 1 && ((low >> 13) & 3) === 2 ? 'access' : 'pure';
  }
  const major = low & 0x7f;
  if (major === Opcode.load || major === Opcode.store) return 'access';
  if (major === Opcode.atomic) return halfword(2) >> 11 === STORE_CONDITIONAL ? 'other' : 'access';
  if (major === Opcode.register) return (low & 0x7fff) === TRACE_HINT ? 'other' : 'pure';
  return PURE.includes(major) ? 'pure' : 'other';
}
