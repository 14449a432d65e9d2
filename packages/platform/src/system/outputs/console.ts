// Instances share the UART and their bytes may interleave, so lines are put together for each instance apart.

import { TORN_LINE } from '../../../guest/abi/index.js';
import type { ConsoleOutput } from '../../machine/index.js';
import type { OutputLine } from '../api/outputs.js';
import { hartsOf } from '../map/symbols.js';
import type { Scenario } from '../scenario/scenario.js';

const LINE_FEED = 10;
const FRAMED = /^\[([^ \]]+) (0|[1-9]\d{0,9})\] (.*)\n$/s;
const TORN_END = `${String.fromCharCode(TORN_LINE)}\n`;
const decoder = new TextDecoder('utf-8', { ignoreBOM: true });

interface ConsoleLine {
  readonly instance: number;
  /** With its line feed, unless the run ended first. */
  readonly text: string;
  readonly cycle: number;
}

export interface DecodedConsole {
  readonly lines: Record<string, OutputLine[]>;
  /** Lines that begin as output does, but are not output of any domain of their instance. */
  readonly garbled: { readonly instance: string; readonly text: string }[];
}

/** In the order in which they end. */
function consoleLines({ bytes, harts, cycles }: ConsoleOutput, { instances }: Scenario): ConsoleLine[] {
  const instanceByHart = instances.flatMap((instance) => hartsOf(instance).map(() => instance.index));
  const pending = instances.map((): number[] => []);
  const lines: ConsoleLine[] = [];
  const finish = (instance: number, cycle: number): void => {
    lines.push({ instance, text: decoder.decode(Uint8Array.from(pending[instance])), cycle });
    pending[instance] = [];
  };
  for (let index = 0; index < bytes.length; index++) {
    const instance = instanceByHart[harts[index]] ?? 0;
    pending[instance].push(bytes[index]);
    if (bytes[index] === LINE_FEED) finish(instance, cycles[index]);
  }
  pending.forEach((rest, instance) => rest.length > 0 && finish(instance, cycles[bytes.length - 1]));
  return lines;
}

export function decodeConsole(console: ConsoleOutput, scenario: Scenario): DecodedConsole {
  const instanceOf = new Map(scenario.domains.map(({ name, instance }) => [name, instance]));
  const decoded: DecodedConsole = {
    lines: Object.fromEntries(scenario.domains.map(({ name }) => [name, []])),
    garbled: [],
  };
  if (scenario.firmware) return decoded;
  for (const { instance: index, text, cycle } of consoleLines(console, scenario)) {
    if (!text.startsWith('[') || !text.endsWith('\n') || text.endsWith(TORN_END)) continue;
    const instance = scenario.instances[index].name;
    const [, domain, sequence, content] = FRAMED.exec(text) ?? [];
    if (instanceOf.get(domain) === instance)
      decoded.lines[domain].push({ domain, sequence: Number(sequence), text: content, cycle });
    else decoded.garbled.push({ instance, text: text.trimEnd() });
  }
  return decoded;
}

export function consoleText(console: ConsoleOutput, scenario: Scenario): string {
  if (scenario.instances.length <= 1) return decoder.decode(console.bytes);
  return consoleLines(console, scenario)
    .map(({ text }) => text)
    .join('');
}

/** A console of which only the bytes are known, such as QEMU's. Each line is credited to the instance that it names. */
export function consoleOfText(text: string, { instances, domains }: Scenario): ConsoleOutput {
  const lines = text
    .replaceAll('\r\n', '\n')
    .split(/(?<=\n)/)
    .map((line) => {
      const instance = domains.find(({ name }) => name === FRAMED.exec(line)?.[1])?.instance;
      return { bytes: Buffer.from(line), hart: instances.find(({ name }) => name === instance)?.firstHart ?? 0 };
    });
  const bytes = Uint8Array.from(Buffer.concat(lines.map((line) => line.bytes)));
  const harts = Uint8Array.from(lines.flatMap((line) => Array.from(line.bytes, () => line.hart)));
  return { bytes, harts, cycles: new Float64Array(bytes.length), dropped: 0 };
}
