// What stands at module level: declarations, and registrations on hooks. Modules run no other statements.
import { fail } from '../source/diagnostic.js';
import { hasModifier, isStatic } from '../source/syntax.js';
import { ts, type TS } from '../source/typescript.js';
import type { RegistrationSite } from './hooks.js';
import type { StaticDeclaration } from './statics.js';

export interface ModuleContents {
  readonly classes: TS.ClassDeclaration[];
  readonly statics: StaticDeclaration[];
  readonly sites: RegistrationSite[];
}

const { SyntaxKind } = ts;
const INERT = new Set([
  SyntaxKind.ImportDeclaration,
  SyntaxKind.ExportDeclaration,
  SyntaxKind.FunctionDeclaration,
  SyntaxKind.TypeAliasDeclaration,
  SyntaxKind.InterfaceDeclaration,
  SyntaxKind.EnumDeclaration,
  SyntaxKind.EmptyStatement,
]);

export function checkDeclarationList(list: TS.VariableDeclarationList): void {
  const flags = list.flags & ts.NodeFlags.BlockScoped;
  if (flags !== ts.NodeFlags.Let && flags !== ts.NodeFlags.Const) fail(list, 'declare variables with "let" or "const"');
}

function registrationSites(statement: TS.Statement, guards: RegistrationSite['guards']): RegistrationSite[] {
  if (ts.isBlock(statement)) return statement.statements.flatMap((inner) => registrationSites(inner, guards));
  if (ts.isIfStatement(statement)) {
    return [statement.thenStatement, statement.elseStatement].flatMap((arm, index) =>
      arm ? registrationSites(arm, [...guards, { condition: statement.expression, holds: index === 0 }]) : [],
    );
  }
  const call = ts.isExpressionStatement(statement) ? statement.expression : statement;
  if (
    ts.isCallExpression(call) &&
    ts.isPropertyAccessExpression(call.expression) &&
    call.expression.name.text === 'register'
  ) {
    return [{ call, hook: call.expression.expression, guards }];
  }
  if (ts.isModuleDeclaration(statement))
    fail(statement.name, 'namespaces are not supported; use a module and "import * as"');
  return fail(statement, 'modules run no statements but registrations on hooks; move this into a function');
}

function checkClass(declaration: TS.ClassDeclaration): void {
  for (const node of [declaration, ...declaration.members]) {
    const decorator = ts.canHaveDecorators(node) && ts.getDecorators(node)?.[0];
    if (decorator) fail(decorator, 'decorators are not supported; attributes are tags in a doc comment');
    if (ts.isClassStaticBlockDeclaration(node))
      fail(node, 'static blocks are not supported; initialise each field where it is declared');
    if (ts.isIndexSignatureDeclaration(node)) fail(node, 'a class has fixed fields; embed an array()');
    if (hasModifier(node, SyntaxKind.AccessorKeyword))
      fail(node, '"accessor" is not supported; write a getter and a setter');
  }
}

export function scanModules(files: Iterable<TS.SourceFile>): ModuleContents {
  const contents: ModuleContents = { classes: [], statics: [], sites: [] };
  for (const file of files) {
    for (const statement of file.statements) {
      if (ts.isClassDeclaration(statement)) {
        checkClass(statement);
        contents.classes.push(statement);
        contents.statics.push(...statement.members.filter(ts.isPropertyDeclaration).filter(isStatic));
      } else if (ts.isVariableStatement(statement)) {
        checkDeclarationList(statement.declarationList);
        contents.statics.push(...statement.declarationList.declarations);
      } else if (!INERT.has(statement.kind)) contents.sites.push(...registrationSites(statement, []));
    }
  }
  return contents;
}
