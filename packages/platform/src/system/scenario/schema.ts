// The shape of a scenario, from which its JSON Schema is made too. What relates one key to another is checked when
// the scenario is resolved.

import { z } from 'zod';
import { MAX_IRQS, MAX_PRIORITY, PAGE_BYTES, SLOT_BYTES, USER_END } from '../../../guest/abi/index.js';
import { isInputError } from '../../support/index.js';
import { LIMITS, SCENARIO_VERSION } from '../limits.js';
import { MAX_WORD, type Range, RANGES, toBoolean, toInteger, toSize } from './values.js';

/** Leaves room for `probe-` within the longest name that the kernel prints. */
const NAME = /^[A-Za-z][\w.-]{0,24}$/;

function converted<Value>(input: z.ZodType, convert: (value: unknown) => Value): z.ZodType<Value> {
  return input.transform((value, context) => {
    try {
      return convert(value);
    } catch (error) {
      if (!isInputError(error)) throw error;
      context.issues.push({ code: 'custom', message: error.message, input: value });
      return z.NEVER;
    }
  });
}

const numeric = ({ min, max }: Range): z.ZodType =>
  z.union([z.number().meta({ minimum: min, maximum: max }), z.string()]);
const integer = (range: Range): z.ZodType<number> => converted(numeric(range), (value) => toInteger(value, range));
const size = (range: Range): z.ZodType<number> => converted(numeric(range), (value) => toSize(value, range));
const optional = <Schema extends z.ZodType>(schema: Schema, description: string): z.ZodOptional<Schema> =>
  schema.optional().describe(description);

/** In any case, as in `RAM` or `ELF`. */
const keyword = <const Word extends string>(words: readonly Word[]): z.ZodType<Word> =>
  z.preprocess((value) => (typeof value === 'string' ? value.trim().toLowerCase() : value), z.enum(words));

const flag = converted(z.union([z.boolean(), z.string()]), toBoolean);
const word = integer(RANGES.word);
const text = z.string().trim().min(1, 'must not be empty');
const name = z.string().trim().regex(NAME, 'a name is a letter and up to 24 more letters, digits, "_", "." or "-"');
const place = converted(z.union([z.number(), z.string()]), (value) =>
  typeof value === 'number' ? `0x${toInteger(value, RANGES.word).toString(16)}` : String(value).trim(),
);
const scalar = z.union([z.number(), z.boolean(), z.string()]);
const freeForm = z.record(z.string(), z.unknown());
const settings = optional(freeForm, "Each plugin's own section, by the plugin's name.");
const virtioSlot = optional(integer({ min: 0, max: LIMITS.virtioSlots - 1 }), 'The virtio-mmio slot.');
const pool = size({ min: 16 * PAGE_BYTES, max: LIMITS.ramBytes });
const diskBytes = size({ min: 0, max: LIMITS.diskBytes });

const machine = z.strictObject({
  harts: optional(integer(RANGES.harts), 'By default 1, or as many as the instances have.'),
  ram: optional(size(RANGES.ram), 'RAM at 0x80000000; 128M by default.'),
  clockHz: optional(integer(RANGES.clockHz), 'Instructions that a hart runs in a second; 100 million by default.'),
  roundCycles: optional(integer(RANGES.roundCycles), 'The most that one hart runs before the next has its turn.'),
  seed: optional(integer(RANGES.seed), 'Decides how the harts interleave.'),
  checkFences: optional(flag, 'Reports the use of a mapping that changed without sfence.vma.'),
  memory: optional(
    z
      .array(
        z.strictObject({
          type: keyword(['ram', 'rom', 'constant']),
          address: word,
          size: size({ min: 1, max: MAX_WORD }),
          value: optional(word, 'What every word of a constant range reads as.'),
        }),
      )
      .max(LIMITS.memoryRanges),
    'Further RAM and ROM, and device ranges that read as a constant.',
  ),
  input: optional(z.strictObject({ file: text.optional(), text: z.string().optional() }), 'What the UART receives.'),
});

const device = z.discriminatedUnion('type', [
  z.strictObject({
    name,
    type: z.literal('block'),
    slot: virtioSlot,
    file: optional(text, 'The disk image, which is never written.'),
    size: optional(diskBytes, 'What lies beyond the file reads as zeros.'),
    parts: optional(
      z.array(z.strictObject({ domain: name, offset: diskBytes, size: diskBytes })),
      'Whose output each part of the disk is.',
    ),
  }),
  z.strictObject({
    name,
    type: z.literal('network'),
    slot: virtioSlot,
    peer: text.describe('The far end: echo, script, or plugin/name.'),
    options: optional(freeForm, "The peer's options."),
    domain: optional(name, 'The domain whose output the peer judges.'),
  }),
]);

const firmware = z.strictObject({
  file: text.describe('An ELF, Intel HEX or raw binary file.'),
  format: optional(keyword(['elf', 'hex', 'raw']), 'By default told from the content and the name.'),
  loadAddress: optional(word, 'For a raw binary; 0x80000000 by default.'),
  entry: optional(place, "Replaces the file's entry point."),
  end: optional(
    z.strictObject({
      symbol: place.optional(),
      text: z.string().min(1, 'must not be empty').optional(),
      cycles: integer(RANGES.cycles).optional(),
    }),
    'For firmware that never exits. The first that is met ends the run.',
  ),
  result: optional(
    z.strictObject({
      console: flag.optional(),
      exitCode: flag.optional(),
      memory: z
        .array(z.strictObject({ address: place, size: size({ min: 1, max: LIMITS.resultBytes }).optional() }))
        .max(LIMITS.memoryRanges)
        .optional(),
    }),
    'What is compared with the fault-free run; by default the console and the exit code.',
  ),
  detected: optional(z.union([z.array(place), place]), 'Where the firmware goes when it has detected an error.'),
});

const instance = z.strictObject({
  name,
  harts: optional(integer(RANGES.harts), 'By default an even share of the harts that are left.'),
  kernelPool: optional(pool, "Memory for the kernel's heap and page tables; 512K by default."),
  domainPool: optional(pool, 'Memory that domains allocate; 1M by default.'),
  awaited: optional(
    flag,
    'Whether the machine runs until this instance has ended; by default, if a domain of it is awaited.',
  ),
  settings,
});

export const domainSchema = z.strictObject({
  name,
  program: text.describe('package/name, or the path of a kernel TypeScript module or an ELF file.'),
  instance: optional(name, 'Needed where there are several.'),
  args: optional(z.array(z.union([z.number(), z.string()])).max(4), "Numbers; a domain's name stands for its id."),
  constants: optional(z.record(z.string(), scalar), "What option('domain.<key>') gives in the program."),
  priority: optional(integer({ min: 0, max: MAX_PRIORITY }), 'The highest runs; 8 by default.'),
  harts: optional(
    z.array(integer({ min: 0, max: LIMITS.harts - 1 })).min(1),
    "The harts that may run it, counted from its instance's first; all by default.",
  ),
  pages: optional(integer({ min: 1, max: LIMITS.ramBytes / PAGE_BYTES }), 'The most pages it may hold; 64 by default.'),
  stack: optional(size({ min: 1, max: LIMITS.stackBytes }), "Its first thread's stack; 4K by default."),
  slot: optional(integer({ min: 1, max: USER_END / SLOT_BYTES - 1 }), 'Which 4 MiB of virtual memory it lies in.'),
  start: optional(flag, 'Whether it is created at boot, as by default, or by a privileged domain.'),
  awaited: optional(flag, 'Whether the workload lasts while it exists, as by default. Servers are not awaited.'),
  privileged: optional(flag, 'Whether it may create and destroy domains.'),
  devices: optional(
    z.array(z.union([name, z.strictObject({ address: word, irq: integer({ min: 0, max: MAX_IRQS - 1 }).optional() })])),
    'The devices that it drives: by name, or as a page of registers.',
  ),
  application: optional(name, 'Domains of one application count as one loss; by default its output.'),
  output: optional(name, 'Domains that share an output are judged as one; by default its own name.'),
  judge: optional(
    z.union([text, z.strictObject({ name: text, options: freeForm.optional() })]),
    'exact, deduplicated (the default), replies, unordered, deadline, none, or plugin/name.',
  ),
  settings,
});

export const scenarioSchema = z
  .strictObject({
    $schema: z.string().optional(),
    version: optional(integer({ min: 1, max: SCENARIO_VERSION }), 'The version of this format; 1 by default.'),
    description: z.string().trim().optional(),
    machine: machine.optional(),
    devices: optional(z.array(device).max(LIMITS.virtioSlots), 'Virtio devices.'),
    limitCycles: optional(integer(RANGES.cycles), 'A run that has not ended by then is a hang.'),
    firmware: optional(firmware, 'A program of your own, in place of the kernel and its domains.'),
    instances: optional(z.array(instance).min(1).max(LIMITS.harts), 'Kernels; by default one on all harts.'),
    domains: z.array(domainSchema).optional(),
    plugins: optional(z.array(text).max(LIMITS.plugins), 'Short names, package names or paths. --with replaces them.'),
    requires: optional(z.array(text).max(LIMITS.plugins), 'Plugins whose services the domains call.'),
    options: optional(
      z.record(z.string(), z.record(z.string(), scalar).optional()),
      "Plugins' options, by plugin and name.",
    ),
    settings,
    mayLose: optional(
      z.union([z.array(name), integer(RANGES.word)]),
      'How many applications a surviving run may lose, or which applications and instances; 0 by default.',
    ),
  })
  .meta({ title: 'Faultline scenario' });

export type CheckedScenario = z.output<typeof scenarioSchema>;
export type CheckedDomain = z.output<typeof domainSchema>;
