const Major = {
  load: 0x03,
  fence: 0x0f,
  immediate: 0x13,
  auipc: 0x17,
  store: 0x23,
  atomic: 0x2f,
  register: 0x33,
  lui: 0x37,
  branch: 0x63,
  jalr: 0x67,
  jal: 0x6f,
};
const PURE = [Major.fence, Major.immediate, Major.auipc, Major.lui, Major.branch, Major.jalr, Major.jal];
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
  if (major === Major.load || major === Major.store) return 'access';
  if (major === Major.atomic) return halfword(2) >> 11 === STORE_CONDITIONAL ? 'other' : 'access';
  if (major === Major.register) return (low & 0x7fff) === TRACE_HINT ? 'other' : 'pure';
  return PURE.includes(major) ? 'pure' : 'other';
}
