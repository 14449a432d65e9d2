// Hook points and what is registered on them. Registration happens at compile time, by module-level statements.
import { InputError } from '../../support/index.js';
import { constantCondition, constantIn, functionIn } from '../lower/evaluate.js';
import { lowerExpression } from '../lower/expression.js';
import { Lowering } from '../lower/lowering.js';
import type { HookFamily, HookReport } from '../program.js';
import { fail, lazily } from '../source/diagnostic.js';
import { compareText } from '../source/modules.js';
import { isImmutable, unwrapped } from '../source/syntax.js';
import { ts, type TS } from '../source/typescript.js';
import type { Routine } from './routine.js';
import { type StaticDeclaration, staticName } from './statics.js';
import { resolveType } from './type-nodes.js';
import { EMPTY_SCOPE, type FunctionType } from './types.js';
import { cached, type Unit } from './unit.js';

export interface Registration {
  readonly owner: string;
  readonly handler: Routine;
  readonly order: number;
}

export interface Hook {
  readonly name: string;
  readonly family: HookFamily | 'policy';
  readonly signature: () => FunctionType;
  /** For a policy: what decides while nobody claims it. */
  readonly base: () => Routine | undefined;
  /** In calling order. */
  readonly registrations: () => readonly Registration[];
}

/** A call of `register`, and the outcomes that the `if`s around it must have. */
export interface RegistrationSite {
  readonly call: TS.CallExpression;
  readonly hook: TS.Expression;
  readonly guards: readonly { readonly condition: TS.Expression; readonly holds: boolean }[];
}

export class Hooks {
  private readonly hooks = new Map<StaticDeclaration, Hook>();
  private readonly targets = new Map<RegistrationSite, Hook>();

  constructor(
    private readonly unit: Unit,
    private readonly sites: readonly RegistrationSite[],
  ) {}

  declaredBy(declaration: StaticDeclaration): Hook | undefined {
    const call = declaration.initializer && unwrapped(declaration.initializer);
    if (!call || !ts.isCallExpression(call) || !isImmutable(declaration)) return undefined;
    const family = /^(\w+)Hook$/.exec(this.unit.sources.intrinsicName(call.expression) ?? '')?.[1];
    return family
      ? cached(this.hooks, declaration, () => this.make(declaration, call, family as Hook['family']))
      : undefined;
  }

  /** Every hook that `declarations` hold. Asking for them all also finds each mistake in a registration. */
  report(declarations: readonly StaticDeclaration[]): HookReport[] {
    for (const site of this.sites) this.targetOf(site);
    return declarations
      .flatMap((declaration) => this.declaredBy(declaration) ?? [])
      .map(({ name, family, registrations }) => ({
        name,
        family,
        registrations: registrations().map(({ owner, handler, order }) => ({ owner, handler: handler.name, order })),
      }));
  }

  private targetOf(site: RegistrationSite): Hook {
    return cached(this.targets, site, () => {
      const { type } = lowerExpression(Lowering.scratch(this.unit, EMPTY_SCOPE), site.hook);
      return type.kind === 'hook' ? type.hook : fail(site.call, 'modules run no statements; call this from a function');
    });
  }

  private make(declaration: StaticDeclaration, call: TS.CallExpression, family: Hook['family']): Hook {
    const { unit } = this;
    const [handlerType] = call.typeArguments ?? [];
    const written = (): FunctionType | undefined => {
      const type = handlerType && resolveType(unit, handlerType, EMPTY_SCOPE);
      return type?.kind === 'function' ? type : undefined;
    };
    const once = <T>(compute: () => T): (() => T) => lazily(declaration.name, 'this hook depends on itself', compute);
    const hook: Hook = {
      name: staticName(declaration),
      family,
      base: once(() => (family === 'policy' ? functionIn(unit, call.arguments[0], written()) : undefined)),
      registrations: once(() => this.gather(hook)),
      signature: once(() => {
        const signature =
          written() ?? hook.base()?.signature() ?? fail(call, "write the handler's type as the type argument");
        if (family === 'policy' || ['void', 'boolean'].includes(signature.result.kind)) return signature;
        return fail(call, 'handlers that share a hook return void or boolean; for another result use policyHook');
      }),
    };
    return hook;
  }

  private gather(hook: Hook): Registration[] {
    const { unit } = this;
    const registrations = this.sites.flatMap((site): Registration[] => {
      if (this.targetOf(site) !== hook) return [];
      const { owner, families } = unit.moduleOf(site.call);
      if (families && hook.family !== 'policy' && !families.includes(hook.family)) return [];
      if (!site.guards.every(({ condition, holds }) => constantCondition(unit, condition) === holds)) return [];
      const [handler, order] = site.call.arguments;
      return [
        {
          owner,
          handler: functionIn(unit, handler, hook.signature()),
          order: order ? Number(constantIn(unit, order, 'an order')) : 0,
        },
      ];
    });
    registrations.sort((a, b) => a.order - b.order || compareText(a.owner, b.owner));
    if (hook.family === 'policy' && registrations.length > 1) {
      const [first, second] = registrations;
      throw new InputError(
        `"${first.owner}" and "${second.owner}" both claim the policy ${hook.name}, which can have one owner`,
      );
    }
    return registrations;
  }
}
