// Finds each domain's program, and gives it a slot of virtual memory.

import { existsSync, readdirSync, realpathSync } from 'node:fs';
import { basename, join, sep } from 'node:path';
import { SLOT_BYTES, USER_BASE, USER_END } from '../../../guest/abi/index.js';
import { guestDirectory, PLATFORM_OWNER, type RootModule } from '../../compiler/index.js';
import { InputError, readInputFile, unknownName } from '../../support/index.js';
import { LIMITS } from '../limits.js';
import type { Composition } from '../scenario/compose.js';
import type { Domain } from '../scenario/scenario.js';
import { pathFrom, type Position } from '../scenario/source.js';
import { findOwner, splitShippedName } from '../scenario/target.js';
import { type DomainProgram, elfProgram } from './domain-program.js';

/** The owner of a user's own module. No plugin can have this name. */
const USER_OWNER = 'domain';

export interface DomainSource {
  readonly domain: Domain;
  readonly position: Position;
  /** A module still to be compiled, or a program that is linked already. */
  readonly source: RootModule | DomainProgram;
}

async function shippedModule(owner: string, item: string, { choice }: Composition): Promise<string> {
  const root = choice.find(owner)?.root ?? (await findOwner(owner, choice.scenarioEnvironment)).root;
  const folder = join(root, 'guest', 'workloads');
  const file = join(folder, `${item}.ts`);
  if (existsSync(file)) return file;
  const modules = existsSync(folder) ? readdirSync(folder).filter((name) => name.endsWith('.ts')) : [];
  throw unknownName(
    'program',
    `${owner}/${item}`,
    modules.map((name) => `${owner}/${basename(name, '.ts')}`),
  );
}

async function sourceOf(
  { program }: Domain,
  position: Position,
  composition: Composition,
): Promise<DomainSource['source']> {
  const named = pathFrom(position, program);
  const shipped = existsSync(named) ? undefined : splitShippedName(program);
  const path = shipped ? await shippedModule(shipped.owner, shipped.item, composition) : named;
  if (/\.(c|cc|cpp|s|rs)$/i.test(path))
    throw new InputError(`${program} is source code; compile it, and name the ELF file`);
  if (!path.endsWith('.ts')) return elfProgram(readInputFile(path, 'program', LIMITS.firmwareBytes), program);
  if (!existsSync(path)) throw new InputError(`cannot read the program ${path}: no such file`);
  const file = realpathSync(path);
  return { file, owner: file.startsWith(guestDirectory() + sep) ? PLATFORM_OWNER : USER_OWNER };
}

export async function findDomainSources(composition: Composition): Promise<DomainSource[]> {
  const sources: DomainSource[] = [];
  const declared = [...composition.positions.keys()];
  const domains = composition.scenario.domains.toSorted((a, b) => declared.indexOf(a.name) - declared.indexOf(b.name));
  for (const domain of composition.scenario.domains) {
    const position = composition.positions.get(domain.name) as Position;
    // A plugin that adds a copy of a domain names the program as the scenario did, and means the same file.
    const original = domains.find(({ program }) => program === domain.program) ?? domain;
    try {
      const source = await sourceOf(domain, composition.positions.get(original.name) as Position, composition);
      sources.push({ domain, position, source });
    } catch (error) {
      throw position.at('program').blame(error);
    }
  }
  return sources;
}

/**
 * The slots of one instance's domains, in order. An ELF file lies where it was linked. A compiled program gets a slot
 * that no other has, so that domains can share an address space and a `pc` tells its domain.
 */
export function assignSlots(sources: readonly DomainSource[]): number[] {
  const linked = sources.map(({ source }) => ('slot' in source ? source.slot : undefined));
  const taken = new Set([...linked, ...sources.map(({ domain }) => domain.slot)]);
  let free = USER_BASE / SLOT_BYTES;
  return sources.map(({ domain, position }, index) => {
    const { slot } = domain;
    if (slot !== undefined && (linked[index] ?? slot) !== slot) {
      throw position.at('slot').error(`its program is linked for slot ${linked[index]}`);
    }
    const rival = sources.find(
      (other, at) => at !== index && slot !== undefined && (other.domain.slot ?? linked[at]) === slot,
    );
    if (rival && linked[index] === undefined)
      throw position.at('slot').error(`"${rival.domain.name}" has slot ${slot} too`);
    const fixed = linked[index] ?? slot;
    if (fixed !== undefined) return fixed;
    while (taken.has(free)) free++;
    if (free * SLOT_BYTES >= USER_END) throw position.error('no slot of virtual memory is left');
    return free++;
  });
}
