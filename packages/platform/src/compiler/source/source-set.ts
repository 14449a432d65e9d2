// TypeScript parses, checks and resolves names. Its types are never asked for: it knows no widths.
import { join, resolve } from 'node:path';
import { InputError } from '../../support/index.js';
import { guestDirectory } from '../guest-directory.js';
import type { Position } from '../ir/ir.js';
import type { LoadOptions } from '../program.js';
import { describeAt, summarize } from './diagnostic.js';
import { canonicalPath, COMPILER_OPTIONS, createHost, packagePath } from './host.js';
import { ts, type TS } from './typescript.js';

function describe({ file, start = 0, length = 1, messageText }: TS.Diagnostic): string {
  const message = ts.flattenDiagnosticMessageText(messageText, '\n');
  return file ? describeAt(file, start, length, message) : message;
}

const MAX_NESTING = 500;

/** Checking takes time that is quadratic in the depth, and whether the stack overflows first depends on V8's optimiser. */
function checkNesting(file: TS.SourceFile): void {
  const open: [TS.Node, number][] = [[file, 0]];
  for (let next = open.pop(); next; next = open.pop()) {
    const [node, depth] = next;
    if (depth > MAX_NESTING) {
      const { line } = file.getLineAndCharacterOfPosition(node.end);
      throw new InputError(
        `${file.fileName}:${line + 1}: this is nested too deeply, beyond ${MAX_NESTING} levels; split it up`,
      );
    }
    ts.forEachChild(node, (child) => void open.push([child, depth + 1]));
  }
}

export class SourceSet {
  readonly files: readonly string[];
  /** `language.d.ts`, which declares the intrinsics. */
  readonly language: TS.SourceFile;
  /** The functions that compiled code calls for what the processor lacks. */
  readonly runtime: TS.SourceFile;
  private readonly program: TS.Program;
  private readonly checker: TS.TypeChecker;
  private readonly symbols = new Map<TS.Node, TS.Symbol | undefined>();
  private readonly paths = new Map<TS.SourceFile, string>();

  constructor(files: readonly string[], { virtualFiles = {}, packages = [] }: LoadOptions) {
    const virtual = new Map(Object.entries(virtualFiles).map(([file, text]) => [resolve(file), text]));
    const host = createHost(virtual, packages);
    const builtIn = ['language.d.ts', 'language-runtime.ts'].map((file) => join(guestDirectory(), file));
    for (const file of files) {
      if (!host.fileExists(file)) throw new InputError(`cannot find the guest module ${file}`);
      if (!/\.[mc]?ts$/.test(file)) throw new InputError(`the guest module ${file} is not a .ts file`);
    }
    this.program = ts.createProgram([...builtIn, ...files].map(canonicalPath), COMPILER_OPTIONS, host);
    const own = this.program.getSourceFiles().filter((file) => !this.program.isSourceFileDefaultLibrary(file));
    own.forEach(checkNesting);
    this.checker = this.program.getTypeChecker();
    [this.language, this.runtime] = builtIn.map((file) => this.module(file));

    const syntactic = own.flatMap((file) => this.program.getSyntacticDiagnostics(file));
    const errors = syntactic.length > 0 ? syntactic : own.flatMap((file) => this.program.getSemanticDiagnostics(file));
    if (errors.length > 0) throw summarize(errors.map(describe));
    this.files = own
      .map((file) => resolve(file.fileName))
      .filter((file) => !virtual.has(file))
      .sort();
  }

  module(file: string): TS.SourceFile {
    const found = this.program.getSourceFile(canonicalPath(file));
    if (!found) throw new InputError(`the guest module ${file} is not among the loaded sources`);
    return found;
  }

  private withoutAlias(symbol: TS.Symbol | undefined): TS.Symbol | undefined {
    return symbol && symbol.flags & ts.SymbolFlags.Alias ? this.checker.getAliasedSymbol(symbol) : symbol;
  }

  /** The declarations that a name stands for, through any imports and re-exports. */
  declarationsOf(name: TS.Node): readonly TS.Declaration[] {
    if (!this.symbols.has(name)) this.symbols.set(name, this.withoutAlias(this.checker.getSymbolAtLocation(name)));
    return this.symbols.get(name)?.declarations ?? [];
  }

  /** What a name means as a value. For an overloaded function that is its implementation. */
  valueOf(name: TS.Node): TS.Declaration | undefined {
    return this.declarationsOf(name).findLast(
      (node) => !ts.isTypeAliasDeclaration(node) && !ts.isInterfaceDeclaration(node),
    );
  }

  exportsOf(module: TS.SourceFile): Map<string, TS.Declaration | undefined> {
    const symbol = this.checker.getSymbolAtLocation(module);
    const exported = symbol ? this.checker.getExportsOfModule(symbol) : [];
    return new Map(exported.map((member) => [member.name, this.withoutAlias(member)?.declarations?.at(-1)]));
  }

  /** The name of the intrinsic that an expression stands for, if it does. */
  intrinsicName(node: TS.Expression): string | undefined {
    return ts.isIdentifier(node) && this.valueOf(node)?.getSourceFile() === this.language ? node.text : undefined;
  }

  pathOf(file: TS.SourceFile): string {
    const path = this.paths.get(file) ?? packagePath(file.fileName);
    this.paths.set(file, path);
    return path;
  }

  positionOf(node: TS.Node, offset = node.getStart()): Position {
    const file = node.getSourceFile();
    return { file: this.pathOf(file), line: file.getLineAndCharacterOfPosition(offset).line + 1 };
  }
}
