import { spawn } from 'node:child_process';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from './scratch.js';

/** Pass these to `requireTool`. */
export const QEMU = 'qemu-system-riscv32';
export const GCC = 'riscv64-unknown-elf-gcc';

/** QEMU's hart without the extensions that ours lacks. */
const CPU = 'rv32,f=false,d=false,h=false,zba=false,zbb=false,zbc=false,zbs=false';

export interface QemuOptions {
  readonly harts?: number;
  readonly ramBytes?: number;
  /** Such as drives, `-semihosting` or `-icount`. */
  readonly extraArguments?: readonly string[];
  /** Arrives at the UART. */
  readonly input?: Uint8Array;
  readonly limitMs?: number;
}

export interface QemuResult {
  /** Null where the run did not end in time. */
  readonly exitCode: number | null;
  /** A character for each byte. */
  readonly console: string;
  /** QEMU's own messages, and the semihosting console. */
  readonly errors: string;
}

/** Everything but the serial port. */
export function qemuArguments(
  elf: string,
  { harts = 1, ramBytes = 128 << 20, extraArguments = [] }: QemuOptions = {},
): string[] {
  const board = `-M virt -cpu ${CPU} -smp ${harts} -m ${ramBytes}B -bios none -display none -monitor none -nic none`;
  return [...board.split(' '), '-global', 'virtio-mmio.force-legacy=false', '-kernel', elf, ...extraArguments];
}

/**
 * Boots an ELF file on QEMU's `virt` board. The console goes to a file, since QEMU's UART drops bytes when the reader
 * of a pipe falls behind.
 */
export function runOnQemu(elf: string, options: QemuOptions = {}): Promise<QemuResult> {
  const consoleFile = join(scratchFolder(), 'console');
  const descriptor = openSync(consoleFile, 'w');
  const qemu = spawn(QEMU, [...qemuArguments(elf, options), '-serial', 'stdio'], {
    stdio: ['pipe', descriptor, 'pipe'],
  });
  closeSync(descriptor);
  const timer = setTimeout(() => qemu.kill('SIGKILL'), options.limitMs ?? 60_000);
  let errors = '';
  qemu.stderr?.on('data', (chunk: Buffer) => (errors += chunk.toString('latin1')));
  // QEMU may exit before it has read its input.
  qemu.stdin?.on('error', () => undefined).end(options.input);
  return new Promise<QemuResult>((resolve, reject) => {
    qemu.on('error', reject);
    qemu.on('close', (exitCode) => resolve({ exitCode, console: readFileSync(consoleFile, 'latin1'), errors }));
  }).finally(() => clearTimeout(timer));
}
