// Ends a run where the firmware's scenario says. Nothing is remembered between calls, so a restore needs no care.

import type { Breakpoint, Machine, RunOptions } from '../machine/index.js';
import type { Symbols } from './api/map.js';
import type { SystemStop } from './api/system.js';
import type { FirmwareSettings } from './scenario/scenario.js';

/** Stops the machine when the console comes to end with `text`. */
function watchConsole(machine: Machine, text: string): { seen(): boolean; remove(): void } {
  const wanted = Buffer.from(text);
  const recent = Buffer.alloc(wanted.length);
  const earlier = machine.consoleOutput().bytes.subarray(-wanted.length);
  recent.set(earlier, wanted.length - earlier.length);
  let seen = false;
  const remove = machine.listen({
    console(byte: number): void {
      recent.copyWithin(0, 1)[wanted.length - 1] = byte;
      if (!recent.equals(wanted)) return;
      seen = true;
      machine.requestStop();
    },
  });
  return { seen: () => seen, remove };
}

export function firmwareRunner(
  { end, detected }: FirmwareSettings,
  symbols: Symbols,
): (machine: Machine, options: RunOptions) => SystemStop {
  const places = end.symbol === undefined ? detected : [...detected, end.symbol];
  const own = places.map((place): Breakpoint => ({ address: symbols.resolve(place).address }));
  if (own.length === 0 && end.text === undefined && end.cycles === undefined)
    return (machine, options) => machine.run(options);

  return (machine, options) => {
    const callers = options.breakpoints ?? [];
    const endsFirst = end.cycles !== undefined && end.cycles <= (options.untilCycle ?? Infinity);
    const watch = end.text === undefined ? undefined : watchConsole(machine, end.text);
    const stop = machine.run({
      ...options,
      breakpoints: [...callers, ...own],
      ...(endsFirst && { untilCycle: end.cycles, hart: undefined }),
    });
    watch?.remove();
    const point = { hart: stop.hart, cycle: stop.cycle, hits: stop.hits.slice(0, callers.length) };
    if (stop.reason === 'breakpoint' && stop.index >= callers.length) {
      return { ...point, reason: stop.index - callers.length < detected.length ? 'detected' : 'end' };
    }
    if (watch?.seen() || (stop.reason === 'cycle' && endsFirst)) return { ...point, reason: 'end' };
    return { ...stop, ...point };
  };
}
