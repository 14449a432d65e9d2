// The cycles at which each hart of the golden run is in a selected place.

import type { HartStatus, Observer, Privilege } from '../../machine/index.js';
import { InputError } from '../../support/index.js';
import type { System } from '../../system/index.js';
import type { Bench } from '../experiment/bench.js';
import { checkpointBefore } from '../experiment/golden.js';
import { clip, contains, rangesOf, SpanBuilder, spansOf, type Range, type Spans } from './spans.js';
import type { Mode, Selection, Window } from './where.js';

const MAX_VISITS = 4_000_000;
const PAGE_SHIFT = 12;

export function modeOf({ status, privilege }: { status: HartStatus; privilege: Privilege }): Mode {
  if (status !== 'running') return 'idle';
  return privilege === 0 ? 'user' : privilege === 1 ? 'kernel' : 'monitor';
}

/** Firmware has no kernel or monitor of ours, so its modes go by the architecture's names. */
export function modeName({ scenario }: System, mode: string): string {
  return (scenario.firmware && { kernel: 'supervisor', monitor: 'machine' }[mode]) ?? mode;
}

/** Runs the golden run again, until every hart has passed the window. */
function revisit({ system, machine, golden }: Bench, window: Window): void {
  for (const { id } of machine.harts) system.run(machine, { untilCycle: Math.min(window.to, golden.cycles), hart: id });
}

function tooMany(where: Selection): InputError {
  return new InputError(`"${where.text}" is entered more than ${MAX_VISITS} times; narrow the window`);
}

function inModes(bench: Bench, where: Selection, window: Window): Spans[] {
  const { harts } = bench.machine;
  const builders = harts.map(() => new SpanBuilder());
  const since = harts.map((hart) => (where.modes.includes(modeOf(hart)) ? hart.cycle : Infinity));
  const unlisten = bench.machine.listen({
    context: (event) => {
      if (builders[event.hart].length <= MAX_VISITS) builders[event.hart].add(since[event.hart], event.cycle);
      since[event.hart] = where.modes.includes(modeOf(event)) ? event.cycle : Infinity;
    },
  });
  revisit(bench, window);
  unlisten();
  if (builders.some((builder) => builder.length > MAX_VISITS)) throw tooMany(where);
  builders.forEach((builder, hart) => builder.add(since[hart], window.to));
  return builders.map((builder) => builder.finish());
}

/** A call from one function or component to another leaves no event, so this watches every instruction. */
function inCode(bench: Bench, where: Selection, window: Window): Spans[] {
  const { system, machine } = bench;
  const builders = machine.harts.map(() => new SpanBuilder());
  const code = spansOf(where.symbols.map(({ physicalAddress, size }) => [physicalAddress, physicalAddress + size]));
  const domains = new Set(where.domains.map((domain) => domain.name));
  const pages = machine.harts.map(() => ({ page: -1, offset: 0, isDomain: false }));
  const observer: Observer = {
    instruction: (hart, cycle, pc, privilege) => {
      if (pages[hart].page !== pc >>> PAGE_SHIFT) {
        const physical = machine.harts[hart].translate(pc) ?? pc;
        const domain = privilege === 0 ? system.domainAt(pc, hart, physical) : undefined;
        pages[hart] = { page: pc >>> PAGE_SHIFT, offset: physical - pc, isDomain: domains.has(domain?.name ?? '') };
      }
      if (!pages[hart].isDomain && !contains(code, pc + pages[hart].offset)) return;
      if (builders[hart].length <= MAX_VISITS) builders[hart].add(cycle, cycle + 1);
    },
  };
  const unlisten = machine.listen({ context: ({ hart }) => (pages[hart].page = -1) });
  machine.observe(observer);
  revisit(bench, window);
  machine.observe(undefined);
  unlisten();
  if (builders.some((builder) => builder.length > MAX_VISITS)) throw tooMany(where);
  return builders.map((builder) => builder.finish());
}

/** By hart. */
export function selectMoments(bench: Bench, where: Selection, window: Window): Spans[] {
  const { machine, golden } = bench;
  const data = where.symbols.every((symbol) => symbol.kind === 'object') ? where.symbols[0] : undefined;
  if (data)
    throw new InputError(`${data.name} is data, which no hart runs; it can be the place of mem or burst faults`);
  const searches = [
    ...(where.modes.length > 0 ? [inModes] : []),
    ...(where.domains.length + where.symbols.length > 0 ? [inCode] : []),
  ];
  const found = searches.map((search) => {
    machine.restore(checkpointBefore(golden, [{ cycle: window.from }]).snapshot);
    return search(bench, where, window);
  });
  return golden.hartCycles.map((end, hart) => {
    const whole: Range[] = [[window.from, Math.min(window.to, end)]];
    const isWhole =
      where.all || where.instances.some(({ firstHart, harts }) => hart >= firstHart && hart < firstHart + harts);
    return spansOf(
      isWhole
        ? whole
        : clip(
            found.flatMap((spans) => rangesOf(spans[hart])),
            whole,
          ),
    );
  });
}
