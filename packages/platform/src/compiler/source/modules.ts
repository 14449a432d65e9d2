// The modules of one program, in the order in which JavaScript would run them, and who owns each.
import { resolve, sep } from 'node:path';
import { guestDirectory } from '../guest-directory.js';
import { type HookFamily, PLATFORM_OWNER, type ProgramRequest, type RootModule } from '../program.js';
import { canonicalPath } from './host.js';
import type { SourceSet } from './source-set.js';
import { ts, type TS } from './typescript.js';

export interface Module {
  readonly index: number;
  readonly owner: string;
  readonly families?: readonly HookFamily[];
}

/** By code unit, so that no locale changes an image. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

function importsOf(sources: SourceSet, file: TS.SourceFile, typeOnly: boolean): TS.SourceFile[] {
  return file.statements.flatMap((statement) => {
    if (!ts.isImportDeclaration(statement) && !ts.isExportDeclaration(statement)) return [];
    const erased = ts.isImportDeclaration(statement) ? statement.importClause?.isTypeOnly : statement.isTypeOnly;
    if (!statement.moduleSpecifier || (erased ?? false) !== typeOnly) return [];
    return sources.declarationsOf(statement.moduleSpecifier).filter(ts.isSourceFile);
  });
}

export function orderModules(sources: SourceSet, request: ProgramRequest): Map<TS.SourceFile, Module> {
  const roots = (request.roots ?? [])
    .map((root) => ({ ...root, source: sources.module(root.file) }))
    .sort((a, b) => compareText(a.owner, b.owner) || compareText(sources.pathOf(a.source), sources.pathOf(b.source)));
  const guest = canonicalPath(guestDirectory()) + sep;
  const modules = new Map<TS.SourceFile, Module>();
  const entered = new Set<TS.SourceFile>();
  const platform = { owner: PLATFORM_OWNER };

  const visit = (file: TS.SourceFile, from: Omit<RootModule, 'file'>): void => {
    if (entered.has(file)) return;
    entered.add(file);
    const root = from === platform ? undefined : roots.find(({ source }) => source === file);
    const { owner, families } = root ?? (resolve(file.fileName).startsWith(guest) ? (platform as typeof from) : from);
    for (const imported of importsOf(sources, file, false)) visit(imported, root ?? from);
    modules.set(file, { index: modules.size, owner, families });
  };
  visit(sources.runtime, platform);
  visit(sources.module(request.entry), platform);
  for (const root of roots) visit(root.source, root);
  // A class that is imported only as a type still has methods to call.
  for (const [file, module] of modules) for (const imported of importsOf(sources, file, true)) visit(imported, module);
  return modules;
}
