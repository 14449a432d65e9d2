import { type ChildProcessByStdio, execFileSync, spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Readable, Writable } from 'node:stream';
import { QEMU, qemuArguments, type QemuOptions, type QemuResult } from './qemu.js';
import { scratchFolder } from './scratch.js';

/** Pass it to `requireTool`, beside `QEMU`, unless you give the symbols yourself. */
export const NM = 'riscv64-unknown-elf-nm';

const REGISTERS =
  'zero ra sp gp tp t0 t1 t2 s0 s1 a0 a1 a2 a3 a4 a5 a6 a7 s2 s3 s4 s5 s6 s7 s8 s9 s10 s11 t3 t4 t5 t6 pc'.split(' ');
const TRIGGER_LIMIT_MS = 60_000;

export type Symbols = ReadonlyMap<string, number>;
type Send = (packet: string) => Promise<string>;

export function symbolsOf(elf: string): Symbols {
  const rows = execFileSync(NM, [elf], { encoding: 'utf8' }).trim().split('\n');
  return new Map(rows.map((row) => [row.slice(11), parseInt(row.slice(0, 8), 16)]));
}

function addressOf(place: string, symbols: Symbols): number {
  const [base, offset = '0'] = place.split('+');
  const start = base.startsWith('0x') ? Number(base) : symbols.get(base);
  if (start === undefined) throw new Error(`no symbol ${base}`);
  return start + Number(offset);
}

/** Sends one packet of the GDB protocol. The reply is empty once QEMU has gone. */
function debuggerOf(qemu: ChildProcessByStdio<Writable, Readable, null>): Send {
  let buffer = '';
  let gone = false;
  let waiting: ((reply: string) => void) | undefined;
  qemu.stdin.on('error', () => undefined);
  qemu.on('close', () => {
    gone = true;
    waiting?.('');
  });
  qemu.stdout.on('data', (chunk: Buffer) => {
    buffer += chunk.toString();
    const packet = /\$([^#]*)#../.exec(buffer);
    if (!packet) return;
    buffer = buffer.slice(packet.index + packet[0].length);
    qemu.stdin.write('+');
    waiting?.(packet[1]);
  });
  return (text) =>
    new Promise((resolve) => {
      if (gone) return resolve('');
      waiting = resolve;
      const sum = Buffer.from(text).reduce((total, byte) => total + byte, 0) & 0xff;
      qemu.stdin.write(`$${text}#${sum.toString(16).padStart(2, '0')}`);
    });
}

function flipped(hex: string, bit: number): string {
  const bytes = Buffer.from(hex, 'hex');
  bytes[bit >> 3] ^= 1 << (bit & 7);
  return bytes.toString('hex');
}

async function flipAtTrigger(send: Send, fault: string, symbols: Symbols): Promise<void> {
  const [kind, ...pairs] = fault.split(',');
  const spec: Record<string, string> = Object.fromEntries(pairs.map((pair) => pair.split('=')));
  const breakpoint = `0,${addressOf(spec.at, symbols).toString(16)},2`;
  await send(`Z${breakpoint}`);
  for (let hit = 1; ; hit++) {
    const thread = /^T.*thread:([^;]+)/.exec(await send('c'));
    if (!thread) throw new Error(`${spec.at} was reached only ${hit - 1} times`);
    await send(`Hg${thread[1]}`);
    if (hit === Number(spec.hit ?? 1)) break;
    await send('s');
  }
  await send(`z${breakpoint}`);
  const bit = Number(spec.bit);
  if (kind === 'reg') await send(`G${flipped(await send('g'), REGISTERS.indexOf(spec.name) * 32 + bit)}`);
  else {
    const where = `${(addressOf(spec.addr, symbols) + (bit >> 3)).toString(16)},1`;
    await send(`M${where}:${flipped(await send(`m${where}`), bit & 7)}`);
  }
}

/** Other harts may have reached the breakpoint before it was removed, and each of them stops QEMU once more. */
async function runToEnd(send: Send): Promise<void> {
  while ((await send('c')).startsWith('T'));
}

/**
 * Flips a bit through QEMU's debugger stub, on a pipe: an answer that owes nothing to our machine.
 * `fault` is `reg,name=a0,bit=5,at=insert,hit=3` or `mem,addr=table+8,bit=3,at=digest`. `limitMs` counts from the flip.
 */
export async function injectOnQemu(
  elf: string,
  fault: string,
  options: QemuOptions & { readonly symbols?: Symbols } = {},
): Promise<Omit<QemuResult, 'errors'>> {
  const symbols = options.symbols ?? symbolsOf(elf);
  const log = join(scratchFolder(), 'console');
  const stub = ['-serial', `file:${log}`, '-gdb', 'stdio', '-S'];
  const qemu = spawn(QEMU, [...qemuArguments(elf, options), ...stub], { stdio: ['pipe', 'pipe', 'ignore'] });
  const closed = new Promise<number | null>((resolve) => qemu.on('close', resolve));
  const kill = (): boolean => qemu.kill('SIGKILL');
  let timer = setTimeout(kill, TRIGGER_LIMIT_MS);
  try {
    const send = debuggerOf(qemu);
    await flipAtTrigger(send, fault, symbols);
    clearTimeout(timer);
    timer = setTimeout(kill, options.limitMs ?? 2000);
    void runToEnd(send);
    return { exitCode: await closed, console: readFileSync(log, 'latin1') };
  } finally {
    clearTimeout(timer);
    kill();
  }
}
