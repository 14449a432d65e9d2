const enum Ident {
  Class = 4,
  Data = 5,
}
const CLASS_64 = 2;
const BIG_ENDIAN = 2;
const TYPE_AT = 16;
const MACHINE_AT = 18;
const FLAGS_AT = 36;
const enum Type {
  Relocatable = 1,
  Executable = 2,
  Shared = 3,
}
const RISC_V = 243;
const FLOAT_ABI = 6;
const FLOAT_ABIS = ['', 'ilp32f', 'ilp32d', 'ilp32q'];
const OTHER_MACHINES: Readonly<Record<number, string>> = {
  3: 'x86',
  8: 'MIPS',
  20: 'PowerPC',
  21: 'PowerPC 64',
  40: 'ARM',
  62: 'x86-64',
  83: 'AVR',
  94: 'Xtensa',
  105: 'MSP430',
  183: 'ARM (AArch64)',
};

/** The last keeps the CSR instructions. Naming Zicsr does too, but then GCC 12 does not find its 32-bit libraries. */
export const WORKING_FLAGS = '-march=rv32imac -mabi=ilp32 -misa-spec=2.2';

/** Why the machine cannot run an ELF with this header, as the rest of a sentence about the file. */
export function targetProblem(header: Buffer): string | undefined {
  const bigEndian = header[Ident.Data] === BIG_ENDIAN;
  const machine = bigEndian ? header.readUInt16BE(MACHINE_AT) : header.readUInt16LE(MACHINE_AT);
  if (machine !== RISC_V) {
    const name = OTHER_MACHINES[machine] ?? `machine type ${machine}`;
    return `is an ELF for ${name}, and the machine is 32-bit RISC-V; build it with a RISC-V compiler and ${WORKING_FLAGS}`;
  }
  if (header[Ident.Class] === CLASS_64)
    return `is an RV64 ELF, and the machine is RV32; build it with ${WORKING_FLAGS}`;
  if (bigEndian) return `is a big-endian ELF; build it with -mlittle-endian ${WORKING_FLAGS}`;
  const floatAbi = FLOAT_ABIS[(header.readUInt32LE(FLAGS_AT) & FLOAT_ABI) >> 1];
  if (floatAbi)
    return `is a hard-float ELF (${floatAbi}), and the machine has no floating point; build it with ${WORKING_FLAGS}`;
  const type = header.readUInt16LE(TYPE_AT);
  if (type === Type.Relocatable) return 'is an object file that has not been linked; link it, without -c or -r';
  if (type !== Type.Executable && type !== Type.Shared) return `is an ELF of type ${type}, not an executable`;
  return undefined;
}
