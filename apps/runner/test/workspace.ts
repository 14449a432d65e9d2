import { spawn } from 'node:child_process';
import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, vi } from 'vitest';
import { scratchFolder } from '../../../testing/scratch.js';

const BINARY = join(import.meta.dirname, '../bin/faultline.js');
const FIRMWARE = join(import.meta.dirname, '../../../testing/firmware');
export const SABOTEUR = 'node_modules/faultline-plugin-saboteur';

export function eventually(condition: () => unknown) {
  return vi.waitUntil(condition, { timeout: 120_000, interval: 20 });
}

/** A result without the one figure that differs from run to run. */
export function timeless(result: unknown) {
  return JSON.parse(JSON.stringify(result, (key, value) => (key === 'seconds' ? undefined : value)));
}

/** A raw binary that prints these bytes and exits. */
export function printing(text: string) {
  const [UART_IN_T0, STORE_BYTE] = [0x100002b7, 0x00628023];
  const EXIT = [0x001002b7, 0x00005337, 0x55530313, 0x0062a023];
  const loadT1 = (value: number) => (value << 20) | 0x313;
  const words = [
    UART_IN_T0,
    ...[...text].flatMap((character) => [loadT1(character.charCodeAt(0)), STORE_BYTE]),
    ...EXIT,
  ];
  return new Uint8Array(Uint32Array.from(words).buffer);
}

/** A user's folder, with firmware and one installed plugin. It goes, with its processes, when the test ends. */
export class Workspace {
  readonly folder = scratchFolder();

  constructor() {
    for (const name of ['tiny.elf', 'sort.elf']) cpSync(join(FIRMWARE, name), this.path(name));
    cpSync(join(import.meta.dirname, 'fixtures/faultline-plugin-saboteur'), this.path(SABOTEUR), { recursive: true });
  }

  path(name: string) {
    return join(this.folder, name);
  }

  has(name: string) {
    return existsSync(this.path(name));
  }

  read(name: string) {
    return readFileSync(this.path(name), 'utf8');
  }

  bytes(name: string) {
    return readFileSync(this.path(name));
  }

  write(name: string, content: string | Uint8Array) {
    writeFileSync(this.path(name), content);
  }

  /** `line` is split at spaces. `wrapper` goes before Node on the command line. */
  start(line: string, env = {}, wrapper: string[] = []) {
    const [program, ...args] = [...wrapper, process.execPath, BINARY, ...line.split(' ').filter(Boolean)];
    const child = spawn(program, args, { cwd: this.folder, env: { ...process.env, ...env } });
    const output = { stdout: '', stderr: '' };
    child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
    child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
    const ended = new Promise<typeof output & { status: number | string | null }>((resolve) => {
      child.on('close', (code, signal) => resolve({ ...output, status: code ?? signal }));
    });
    onTestFinished(async () => {
      child.kill('SIGKILL');
      await ended;
    });
    return { child, output, ended };
  }

  faultline(line: string, env = {}, wrapper: string[] = []) {
    return this.start(line, env, wrapper).ended;
  }

  async json(line: string, env = {}) {
    const { status, stdout, stderr } = await this.faultline(`${line} --json`, env);
    expect(status, stderr).toBe(0);
    return JSON.parse(stdout);
  }
}
