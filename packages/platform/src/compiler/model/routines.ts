// The specialisations of functions in one program, and their signatures.
import { lowerConstructor } from '../lower/construct.js';
import { inferredResult, inferredType } from '../lower/evaluate.js';
import { lowerFunctionBody } from '../lower/function.js';
import type { Lowering } from '../lower/lowering.js';
import type { Value } from '../lower/value.js';
import { fail, lazily } from '../source/diagnostic.js';
import { hasModifier, hasTag, nameOf } from '../source/syntax.js';
import { ts, type TS } from '../source/typescript.js';
import type { ClassType, FoundMethod } from './class-type.js';
import { hasVariables } from './inference.js';
import { makeRoutine, type Routine } from './routine.js';
import { bindTypeParameters, checkParameter, resolveType } from './type-nodes.js';
import { EMPTY_SCOPE, type FunctionType, type Scope, scopeKey, type Type, typeKey, typeName, VOID } from './types.js';
import { cached, LONGEST_SPECIALIZED_NAME, type Unit } from './unit.js';

type TypeArguments = readonly (Type | undefined)[];

interface Context {
  readonly receiver?: ClassType;
  /** What an arrow function is expected to be, and the local constants that it can see. */
  readonly expected?: FunctionType;
  readonly constants?: ReadonlyMap<TS.Declaration, Value>;
}

function inliningOf(declaration: TS.Node | undefined): Routine['inlining'] {
  if (!declaration) return undefined;
  const tagged = ts.isArrowFunction(declaration) ? declaration.parent : declaration;
  return hasTag(tagged, 'noinline') ? 'never' : hasTag(tagged, 'inline') ? 'always' : undefined;
}

export function parameterType(unit: Unit, parameter: TS.ParameterDeclaration, scope: Scope, expected?: Type): Type {
  checkParameter(parameter);
  if (parameter.type) return resolveType(unit, parameter.type, scope);
  if (expected && !hasVariables(expected)) return expected;
  return inferredType(unit, parameter.initializer ?? fail(parameter, 'this parameter needs a type'), scope);
}

export class Routines {
  private readonly specializations = new Map<TS.Node, Map<string, Routine>>();
  private readonly constructors = new Map<ClassType, Routine>();
  private readonly innerCopies = new Map<Routine, Routine>();

  constructor(private readonly unit: Unit) {}

  /** A module-level function or a static method. */
  function(
    declaration: TS.FunctionDeclaration | FoundMethod['declaration'],
    typeArguments: TypeArguments,
    at: TS.Node,
  ): Routine {
    const prefix = ts.isClassDeclaration(declaration.parent) ? `${nameOf(declaration.parent)}.` : '';
    return this.specialize(prefix, declaration, EMPTY_SCOPE, typeArguments, at, {});
  }

  method({ holder, declaration }: FoundMethod, typeArguments: TypeArguments, at: TS.Node = declaration): Routine {
    return this.specialize(`${holder.name}.`, declaration, holder.scope, typeArguments, at, { receiver: holder });
  }

  arrow(name: string, declaration: TS.ArrowFunction | TS.FunctionExpression, scope: Scope, context: Context): Routine {
    if (declaration.typeParameters) fail(declaration, 'a function value cannot be generic; declare a function');
    const constants = [...(context.constants?.values() ?? [])].map(
      ({ type }) => type.kind === 'constant' && type.value,
    );
    const key = `${scopeKey(scope)} ${context.expected ? typeKey(context.expected) : ''} ${constants.join()}`;
    return cached(this.tableFor(declaration), key, () => this.make(name, declaration, scope, context));
  }

  constructorOf(type: ClassType): Routine {
    return cached(this.constructors, type, () => {
      const declaration = type.declaration.members.findLast(ts.isConstructorDeclaration);
      const base = type.base();
      const inherited = !declaration && base ? this.constructorOf(base) : undefined;
      const parameters = declaration?.parameters ?? inherited?.parameters ?? [];
      const parameterScope = inherited?.parameterScope ?? type.scope;
      const at = declaration ?? type.declaration.name ?? type.declaration;
      const signature = lazily(at, 'these parameters depend on themselves; annotate them', (): FunctionType => {
        return {
          kind: 'function',
          parameters: parameters.map((p) => parameterType(this.unit, p, parameterScope)),
          result: VOID,
        };
      });
      return makeRoutine({
        name: `${type.name}.constructor`,
        at,
        declaration,
        scope: type.scope,
        receiver: type,
        parameters,
        parameterScope,
        signature,
        inlining: inliningOf(declaration),
        constructs: true,
        generate: (cx, args) => lowerConstructor(cx, type, declaration, args),
      });
    });
  }

  inner(method: Routine): Routine {
    return cached(this.innerCopies, method, () => ({ ...method, isInner: true }));
  }

  /** A function of the language's runtime. */
  runtime(name: string): Routine {
    const { statements } = this.unit.sources.runtime;
    const declaration = statements.filter(ts.isFunctionDeclaration).find((candidate) => nameOf(candidate) === name);
    if (!declaration) throw new Error(`the runtime lacks ${name}`);
    return this.function(declaration, [], declaration);
  }

  private tableFor(declaration: TS.Node): Map<string, Routine> {
    return cached(this.specializations, declaration, () => new Map());
  }

  private specialize(
    prefix: string,
    declaration: TS.FunctionLikeDeclaration,
    outer: Scope,
    typeArguments: TypeArguments,
    at: TS.Node,
    context: Context,
  ): Routine {
    const scope = bindTypeParameters(this.unit, declaration.typeParameters, typeArguments, outer, at);
    return cached(this.tableFor(declaration), scopeKey(scope), () => {
      const own = [...scope.values()].slice(outer.size).map(typeName);
      const suffix = ts.isSetAccessor(declaration) ? '.set' : own.length > 0 ? `<${own.join(',')}>` : '';
      if (suffix.length > LONGEST_SPECIALIZED_NAME) fail(at, 'these type arguments grow without end; use a fixed type');
      return this.make(prefix + nameOf(declaration) + suffix, declaration, scope, context);
    });
  }

  private make(name: string, declaration: TS.FunctionLikeDeclaration, scope: Scope, context: Context): Routine {
    const { receiver, expected, constants = new Map<TS.Declaration, Value>() } = context;
    const at = declaration.name ?? declaration;
    if (declaration.asteriskToken || hasModifier(declaration, ts.SyntaxKind.AsyncKeyword)) {
      fail(at, 'generators and async functions are not supported; keep the state in an object');
    }
    const enter = (cx: Lowering): void => constants.forEach((value, local) => cx.locals.set(local, value));
    const signature = lazily(at, 'the result of this function depends on itself; annotate it', (): FunctionType => {
      const parameters = declaration.parameters.map((p, i) =>
        parameterType(this.unit, p, scope, expected?.parameters[i]),
      );
      let result = declaration.type ? resolveType(this.unit, declaration.type, scope) : expected?.result;
      if (!result || (!declaration.type && hasVariables(result))) {
        result = inferredResult(this.unit, declaration, parameters, { scope, receiver, enter });
      }
      return { kind: 'function', parameters, result };
    });
    const generate = (cx: Lowering): void => {
      enter(cx);
      lowerFunctionBody(
        cx,
        declaration.body ?? fail(at, 'this function has no body; there is nothing to link it with'),
      );
    };
    const { parameters } = declaration;
    return makeRoutine({
      name,
      at,
      declaration,
      scope,
      receiver,
      parameters,
      signature,
      inlining: inliningOf(declaration),
      generate,
    });
  }
}
