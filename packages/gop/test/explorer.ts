// A model checker whose model is the compiled code. A step runs one thread on the machine through its next access to
// the shared object. What a step does depends only on the thread's own state and the word accessed, so each is run once.
import { A0, type Bare, SP, STACK_TOP } from './bare.js';

const REGISTERS = 32;
const STACK_WORDS = 16;
/** Far enough apart that each thread has a name of its own. */
const STACK_SPACING = 0x400;
const LOAD_RESERVED = { mask: 0xf800_707f, bits: 0x1000_202f };
/** Three of them fit the exact integers of a double. */
const MOST_THREAD_STATES = 2 ** 17;
const STORE_CONDITIONAL_BYTES = 8;

export type Role = 'modify' | 'look';

interface Thread {
  readonly id: number;
  readonly pc: number;
  readonly registers: number[];
  readonly stackTop: number;
  readonly stack: number[];
  readonly end?: 'returned' | 'alarm';
  /** The word that it accesses next, and for each value of that the next state and what the word becomes. */
  word?: number;
  readonly steps: Map<number, [Thread, number]>;
}

/** One content of the object. There is one such record for each, as there is for each state of a thread. */
interface Memory {
  readonly words: readonly number[];
  readonly afterWrite: Map<number, Memory>[];
}

export interface State {
  readonly threads: readonly Thread[];
  readonly memory: Memory;
}

export class Explorer {
  private readonly known = new Map<string, Thread>();
  private readonly memories = new Map<string, Memory>();
  private readonly object;
  private readonly ends: number[];
  private readonly initial: number[];

  constructor(private readonly bare: Bare) {
    this.object = bare.symbol('pair');
    this.initial = bare.words(this.object.address, this.object.size / 4);
    const repairs = bare.program.symbols.filter(({ name }) => /repair/.test(name) && name !== 'repairLock');
    this.ends = [bare.program.entryAddress, ...repairs.map(({ address }) => address)];
  }

  start(roles: readonly Role[]): State {
    const [hart] = this.bare.machine.harts;
    const threads = roles.map((role, index) => {
      const stackTop = STACK_TOP - index * STACK_SPACING;
      for (let register = 1; register < REGISTERS; register++) hart.writeRegister(register, 0);
      for (let word = 1; word <= STACK_WORDS; word++) this.bare.setWord(stackTop - 4 * word, 0);
      this.bare.begin(role);
      hart.writeRegister(SP, stackTop);
      hart.writeRegister(A0, index + 1);
      return this.capture(stackTop);
    });
    return { threads, memory: this.memoryOf(this.initial) };
  }

  private memoryOf(words: readonly number[]): Memory {
    const memory = this.memories.get(words.join()) ?? { words, afterWrite: words.map(() => new Map()) };
    this.memories.set(words.join(), memory);
    return memory;
  }

  private capture(stackTop: number): Thread {
    const [hart] = this.bare.machine.harts;
    const end = hart.pc === this.ends[0] ? 'returned' : this.ends.includes(hart.pc) ? 'alarm' : undefined;
    const registers = Array.from({ length: REGISTERS }, (_, register) => hart.readRegister(register));
    if (!end && registers[SP] < stackTop - 4 * STACK_WORDS) throw new Error('the stack is deeper than what is saved');
    const stack = this.bare.words(stackTop - 4 * STACK_WORDS, STACK_WORDS);
    const key = end ?? [hart.pc, registers, stack].join();
    const thread = this.known.get(key) ?? {
      id: this.known.size,
      pc: hart.pc,
      registers,
      stackTop,
      stack,
      end,
      steps: new Map(),
    };
    this.known.set(key, thread);
    return thread;
  }

  private execute(thread: Thread, memory: readonly number[]): void {
    const { bare, object } = this;
    const [hart] = bare.machine.harts;
    hart.pc = thread.pc;
    thread.registers.forEach((value, register) => register > 0 && hart.writeRegister(register, value));
    thread.stack.forEach((value, index) => bare.setWord(thread.stackTop - 4 * (STACK_WORDS - index), value));
    memory.forEach((value, index) => bare.setWord(object.address + 4 * index, value));
    const stop = bare.machine.run({
      breakpoints: this.ends.map((address) => ({ address })),
      watchpoints: [{ address: object.address, length: object.size, kind: 'access' }],
    });
    // A compare-and-swap that is interrupted starts again, so it is one step.
    const afterLoad = hart.pc;
    if (stop.reason === 'watchpoint' && (bare.words(afterLoad - 4, 1)[0] & LOAD_RESERVED.mask) === LOAD_RESERVED.bits) {
      while (hart.pc >= afterLoad && hart.pc < afterLoad + STORE_CONDITIONAL_BYTES) bare.machine.step();
    }
    const word = (thread.word = stop.reason === 'watchpoint' ? (stop.address - object.address) >> 2 : 0);
    thread.steps.set(memory[word], [this.capture(thread.stackTop), bare.words(object.address + 4 * word, 1)[0]]);
  }

  step({ threads, memory }: State, index: number): State {
    const thread = threads[index];
    const { words, afterWrite } = memory;
    if (thread.word === undefined || !thread.steps.has(words[thread.word])) this.execute(thread, words);
    const word = thread.word ?? 0;
    const [next, value] = thread.steps.get(words[word]) as [Thread, number];
    if (!afterWrite[word].has(value)) afterWrite[word].set(value, this.memoryOf(words.with(word, value)));
    return { threads: threads.with(index, next), memory: afterWrite[word].get(value) as Memory };
  }

  /** The object is two words, their sum, their copy, the counter, the dirty flag and the version. */
  static violation({ threads, memory }: State): string | undefined {
    const [first, second, sum, firstCopy, secondCopy, counter, dirty] = memory.words;
    if (threads.some(({ end }) => end === 'alarm')) return 'false alarm';
    const isValid = (first + second) >>> 0 === sum && first === firstCopy && second === secondCopy;
    if (dirty === 0 && !isValid) return 'clean with a wrong checksum';
    return counter !== 0 && threads.every(({ end }) => end) ? 'the counter is off' : undefined;
  }

  /** Visits every state that any interleaving reaches, up to the first violation. */
  exploreAll(roles: readonly Role[]): { states: number; violation?: string } {
    const seen = new Map<Memory, Set<number>>();
    let states = 0;
    for (let pending = [this.start(roles)], state = pending.pop(); state; state = pending.pop()) {
      const violation = Explorer.violation(state);
      if (violation) return { states, violation };
      for (const [index, { end }] of state.threads.entries()) {
        if (end) continue;
        const next = this.step(state, index);
        const key = next.threads.reduce((digits, { id }) => digits * MOST_THREAD_STATES + id, 0);
        const keys = seen.get(next.memory) ?? new Set();
        if (keys.has(key)) continue;
        seen.set(next.memory, keys.add(key));
        pending.push(next);
        states++;
      }
    }
    return { states };
  }
}
