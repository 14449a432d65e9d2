import { execFileSync, spawnSync } from 'node:child_process';
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export const ROOT = join(import.meta.dirname, '..');
export const FIRMWARE = join(ROOT, 'testing/firmware');
const REPEATS = 3;
const QEMU_CPU = 'rv32,f=false,d=false,h=false,zba=false,zbb=false,zbc=false,zbs=false';

/** A command line for `measure`. */
export function faultline(...args) {
  return [process.execPath, join(ROOT, 'apps/runner/bin/faultline.js'), ...args.map(String)];
}

export function qemu(elf, harts = 1) {
  const board = `-M virt -cpu ${QEMU_CPU} -smp ${harts} -bios none -display none -monitor none -nic none -serial stdio`;
  return ['qemu-system-riscv32', ...board.split(' '), '-icount', 'shift=0', '-kernel', elf];
}

/**
 * Runs a whole process, which must succeed. Its CPU time includes that of V8's compiler threads. Its output goes to a
 * file, since QEMU's UART drops bytes when the reader of a pipe falls behind.
 */
export function measure(command) {
  const folder = mkdtempSync(join(tmpdir(), 'faultline-output-'));
  const output = openSync(join(folder, 'stdout'), 'w');
  const start = performance.now();
  const { status, stderr } = spawnSync('sh', ['-c', '"$@" && times >&2', 'sh', ...command], {
    encoding: 'utf8',
    stdio: ['pipe', output, 'pipe'],
  });
  const seconds = (performance.now() - start) / 1000;
  closeSync(output);
  const stdout = readFileSync(join(folder, 'stdout'), 'utf8');
  rmSync(folder, { recursive: true });
  if (status !== 0) throw new Error(`${command.join(' ')} exited with ${status}\n${stderr}`);
  const times = [...stderr.matchAll(/(\d+)m([\d.]+)s/g)].slice(-2);
  return {
    seconds,
    cpuSeconds: times.reduce((sum, [, minutes, rest]) => sum + minutes * 60 + Number(rest), 0),
    stdout,
    stderr,
  };
}

/** The run with the median time. */
export function median(runs) {
  return runs.toSorted((a, b) => a.seconds - b.seconds)[runs.length >> 1];
}

/** Runs us and QEMU in turn. `result` picks the part of the console that both must print alike. */
export function againstQemu(work, elf, { harts = 1, least, result = (text) => text }) {
  const commands = [faultline('run', elf, '--harts', harts, '--limit', 1e11), qemu(elf, harts)];
  const turns = Array.from({ length: REPEATS }, () => commands.map((command) => measure(command)));
  const [ours, theirs] = commands.map((_, side) => median(turns.map((turn) => turn[side])));
  if (result(ours.stdout) !== result(theirs.stdout))
    throw new Error(`we printed ${ours.stdout} and QEMU ${theirs.stdout}`);
  const ratio = theirs.seconds / ours.seconds;
  const times = `${ours.seconds.toFixed(2)} s against ${theirs.seconds.toFixed(2)} s`;
  const measured = `${ratio.toFixed(2)}× QEMU (${times}; ${(theirs.cpuSeconds / ours.cpuSeconds).toFixed(2)}× by CPU time)`;
  return [{ work, measured, target: `${least.toFixed(1)}×`, met: ratio >= least }];
}

/** Builds C for the `virt` board, with the start-up code of the test firmware. */
export function compile(folder, source) {
  const elf = join(folder, 'program.elf');
  const flags = '-march=rv32imac_zicsr -mabi=ilp32 -O2 -Wall -ffreestanding -nostdlib -Wl,--no-warn-rwx-segments'.split(
    ' ',
  );
  execFileSync('riscv64-unknown-elf-gcc', [
    ...flags,
    '-I',
    FIRMWARE,
    '-T',
    join(FIRMWARE, 'virt.ld'),
    join(FIRMWARE, 'start.S'),
    source,
    '-o',
    elf,
  ]);
  return elf;
}
