import { againstQemu } from './tools.mjs';

const checksums = (text) => text.match(/crc\w* *: 0x\w+/g)?.join();

/** CoreMark is not ours to ship. COREMARK_ELF names a build of it that prints to the UART and exits by the finisher. */
export default async () =>
  process.env.COREMARK_ELF
    ? againstQemu('CoreMark', process.env.COREMARK_ELF, { least: 1, result: checksums })
    : [{ work: 'CoreMark', measured: 'skipped: set COREMARK_ELF' }];
