// Answers gdb's packets. Thread N is hart N - 1, since 0 and -1 mean "any" and "all".

import { PC_REGISTER, type HartView, type Watchpoint } from '../../machine/index.js';
import type { System } from '../../system/index.js';
import { modeName, modeOf } from '../space/moments.js';
import type { Halt, History, Journey, Traps } from './history.js';
import { imageFileCommands, type Command } from './image-file.js';
import { hexOfText, hexOfWord, MAX_PACKET_BYTES, wordOfHex } from './packets.js';
import { locate, readRegister, TARGET_DESCRIPTION, writeRegister } from './target.js';

const [OK, ERROR, UNSUPPORTED] = ['OK', 'E01', ''];
const FEATURES =
  'qXfer:features:read+;qXfer:exec-file:read+;swbreak+;hwbreak+;ReverseStep+;ReverseContinue+;vContSupported+';
/** By the number in a `Z` packet. */
const WATCH_KINDS: Readonly<Record<string, Watchpoint['kind']>> = { 2: 'write', 3: 'read', 4: 'access' };
const WATCH_REPORTS = { write: 'watch', read: 'rwatch', access: 'awatch' };
const MONITOR_HELP = `monitor time      each hart's cycle and mode
monitor console   what the guest has printed so far
`;

const hex = (text: string): number => parseInt(text, 16);

/** An answer, or a move that ends in one. */
export type Reply = string | Generator<undefined, string>;

export class Stub {
  /** Set once gdb is done with the run. */
  isFinished = false;
  private hart: HartView;
  /** Chosen with `Hc`, for the packets that name no thread. */
  private stepped: HartView | undefined;
  /** By their `Z` packet. */
  private readonly points = new Map<string, { type: string; address: number; length: number }>();
  private readonly commands: Command<Reply>[] = [
    [/^\?$/, () => this.report({ reason: 'step', hart: this.hart.id })],
    [/^qSupported/, () => `PacketSize=${MAX_PACKET_BYTES.toString(16)};${FEATURES}`],
    [/^qXfer:features:read:target\.xml:(\w+),(\w+)$/, (offset, length) => this.describe(hex(offset), hex(length))],
    [/^qAttached/, () => '1'],
    [/^qC$/, () => `QC${(this.hart.id + 1).toString(16)}`],
    [/^qfThreadInfo$/, () => `m${this.history.machine.harts.map(({ id }) => (id + 1).toString(16)).join()}`],
    [/^qsThreadInfo$/, () => 'l'],
    [/^qThreadExtraInfo,(\w+)$/, (thread) => this.withThread(thread, (hart) => hexOfText(this.status(hart)))],
    [/^qRcmd,(\w*)$/, (command) => hexOfText(this.monitor(Buffer.from(command, 'hex').toString().trim())) || OK],
    [/^T(\w+)$/, (thread) => this.withThread(thread, () => OK)],
    [/^H([gc])(-1|\w+)$/, (purpose, thread) => this.choose(purpose, thread)],
    [/^g$/, () => Array.from({ length: PC_REGISTER + 1 }, (_, number) => this.register(number)).join('')],
    [/^p(\w+)$/, (number) => this.register(hex(number))],
    [/^P(\w+)=(\w+)$/, (number, value) => this.setRegister(hex(number), wordOfHex(value))],
    [/^m([\da-f]+),([\da-f]+)$/i, (address, length) => this.memory(hex(address), hex(length))],
    [/^M([\da-f]+),[\da-f]+:(\w*)$/i, (address, bytes) => this.setMemory(hex(address), Buffer.from(bytes, 'hex'))],
    [
      /^([Zz])([0-4]),([\da-f]+),([\da-f]+)/,
      (verb, type, address, length) => this.setPoint(verb, type, address, length),
    ],
    [/^vCont\?$/, () => 'vCont;c;C;s;S'],
    [/^vCont;(.+)$/, (actions) => this.resume(actions.split(';'))],
    [/^([cs])$/, (action) => this.resume([action])],
    [/^bs$/, () => this.report(this.history.stepBack((this.stepped ?? this.hart).id))],
    [/^bc$/, () => this.travel(this.history.backward(this.traps()))],
    [/^(?:D|k$|vKill)/, () => this.finish(OK)],
  ];

  constructor(
    private readonly system: System,
    private readonly history: History,
    hart: number,
  ) {
    this.hart = history.machine.harts[hart];
    if (system.firmware.format === 'elf') this.commands.push(...imageFileCommands(system.image.program));
  }

  answer(packet: string): Reply {
    for (const [pattern, command] of this.commands) {
      const match = pattern.exec(packet);
      if (match) return command(...match.slice(1));
    }
    return UNSUPPORTED;
  }

  /** For a move that was given up. */
  interrupted(): string {
    return `T02thread:${(this.hart.id + 1).toString(16)};`;
  }

  private finish(reply: string): string {
    this.isFinished = true;
    return reply;
  }

  private describe(offset: number, length: number): string {
    return (
      (offset + length < TARGET_DESCRIPTION.length ? 'm' : 'l') + TARGET_DESCRIPTION.slice(offset, offset + length)
    );
  }

  private threadOf(thread: string | undefined): HartView | undefined {
    return thread === undefined ? undefined : this.history.machine.harts[hex(thread) - 1];
  }

  private withThread(thread: string, reply: (hart: HartView) => string): string {
    const hart = this.threadOf(thread);
    return hart ? reply(hart) : ERROR;
  }

  private choose(purpose: string, thread: string): string {
    if (purpose === 'c') this.stepped = this.threadOf(thread);
    else this.hart = this.threadOf(thread) ?? this.hart;
    return OK;
  }

  private status(hart: HartView): string {
    const mode = hart.status === 'stopped' ? 'stopped' : modeName(this.system, modeOf(hart));
    return `hart ${hart.id}, ${mode}, cycle ${hart.cycle}`;
  }

  private monitor(command: string): string {
    const { machine } = this.history;
    if (command === 'time') return machine.harts.map((hart) => `${this.status(hart)}\n`).join('');
    return command === 'console'
      ? this.system.consoleText(machine.consoleOutput()).slice(-MAX_PACKET_BYTES / 8)
      : MONITOR_HELP;
  }

  private register(number: number): string {
    const value = readRegister(this.hart, number);
    return value === undefined ? 'xxxxxxxx' : hexOfWord(value);
  }

  private setRegister(number: number, value: number | undefined): string {
    if (value === undefined || !writeRegister(this.hart, number, value)) return ERROR;
    this.history.forget();
    return OK;
  }

  private memory(address: number, length: number): string {
    const { machine } = this.history;
    const places = locate(this.system, machine, this.hart, address, Math.min(length, MAX_PACKET_BYTES / 2));
    return Buffer.from(places.map((place) => machine.readMemory(place, 1)?.[0] ?? 0)).toString('hex') || ERROR;
  }

  private setMemory(address: number, bytes: Uint8Array): string {
    const { machine } = this.history;
    const places = locate(this.system, machine, this.hart, address, bytes.length);
    if (places.length < bytes.length) return ERROR;
    places.forEach((place, index) => machine.writeMemory(place, bytes.subarray(index, index + 1)));
    if (places.length > 0) this.history.forget();
    return OK;
  }

  private setPoint(verb: string, type: string, address: string, length: string): string {
    const key = `${type},${address},${length}`;
    if (verb === 'Z') this.points.set(key, { type, address: hex(address) >>> 0, length: hex(length) });
    else this.points.delete(key);
    return OK;
  }

  /** Holding a hart still would change the run, so those that gdb does not resume only pass their breakpoints. */
  private traps(harts?: readonly number[]): Traps {
    const points = [...this.points.values()];
    return {
      breakpoints: points.filter(({ type }) => !WATCH_KINDS[type]).map(({ address }) => ({ address, harts })),
      watchpoints: points.flatMap(({ type, ...range }) =>
        WATCH_KINDS[type] ? { ...range, kind: WATCH_KINDS[type] } : [],
      ),
    };
  }

  private resume(actions: readonly string[]): Reply {
    const { exitCode } = this.history.machine;
    // The end is first reported as the end of history, so that one can go back from a crash.
    if (this.history.isOver) return this.finish(exitCode === undefined ? 'X09' : `W${hexOfWord(exitCode).slice(0, 2)}`);
    const threads = actions.map((action) => this.threadOf(action.split(':')[1]));
    const step = actions.findIndex((action) => /^s/i.test(action));
    if (step >= 0) return this.travel(this.history.step((threads[step] ?? this.stepped ?? this.hart).id, this.traps()));
    const harts = threads.every((hart) => hart !== undefined) ? threads.map(({ id }) => id) : undefined;
    return this.travel(this.history.forward(this.traps(harts)));
  }

  private *travel(journey: Journey): Generator<undefined, string> {
    return this.report(yield* journey);
  }

  private report(halt: Halt): string {
    this.hart = this.history.machine.harts[halt.hart];
    let detail = '';
    if (halt.reason === 'watchpoint') detail = `${WATCH_REPORTS[halt.kind]}:${halt.address.toString(16)};`;
    else if (halt.reason === 'breakpoint') detail = 'swbreak:;';
    else if (halt.reason === 'begin' || halt.reason === 'end') detail = `replaylog:${halt.reason};`;
    return `T05${detail}thread:${(halt.hart + 1).toString(16)};`;
  }
}
