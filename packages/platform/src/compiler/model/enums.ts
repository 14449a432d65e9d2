import { constantIn } from '../lower/evaluate.js';
import { fail, lazily } from '../source/diagnostic.js';
import { hasModifier } from '../source/syntax.js';
import { ts, type TS } from '../source/typescript.js';
import { holds, I32, type IntegerType } from './types.js';
import { cached, type Unit } from './unit.js';

export class Enums {
  private readonly values = new Map<TS.EnumMember, () => bigint>();
  private readonly types = new Map<TS.EnumDeclaration, IntegerType>();

  constructor(private readonly unit: Unit) {}

  valueOf(member: TS.EnumMember): bigint {
    const { members } = member.parent;
    const compute = (): bigint => {
      if (member.initializer) return constantIn(this.unit, member.initializer, 'an enum member');
      return member === members[0] ? 0n : this.valueOf(members[members.indexOf(member) - 1]) + 1n;
    };
    return cached(this.values, member, () => lazily(member, 'this member depends on itself', compute))();
  }

  typeOf(declaration: TS.EnumDeclaration): IntegerType {
    if (!hasModifier(declaration, ts.SyntaxKind.ConstKeyword))
      fail(declaration.name, 'an enum is no object here; write "const enum"');
    return cached(this.types, declaration, () => {
      const fitsSigned = (): boolean => declaration.members.every((member) => holds(I32, this.valueOf(member)));
      return {
        kind: 'integer',
        name: declaration.name.text,
        bits: 32,
        neutral: true,
        // Asked for late, since members refer to one another while they are evaluated.
        get signed(): boolean {
          return fitsSigned();
        },
      };
    });
  }
}
