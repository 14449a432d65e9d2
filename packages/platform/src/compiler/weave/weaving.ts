// Asks the transforms about each class, and keeps their answers as parts.
import { InputError, unknownName } from '../../support/index.js';
import { alignUp } from '../../support/numbers.js';
import { WORD_BYTES } from '../ir/ir.js';
import type { ClassType } from '../model/class-type.js';
import type { Datum } from '../model/datum.js';
import { type Extent, fieldExtent } from '../model/layout.js';
import type { Type } from '../model/types.js';
import { cached, type Unit } from '../model/unit.js';
import { compareText } from '../source/modules.js';
import { alignmentTag, hasTag, isImmutable, isStatic, nameOf } from '../source/syntax.js';
import { ts, type TS } from '../source/typescript.js';
import type { Aspect, ClassIdentity, ClassView, FieldView, Transform } from '../transform.js';
import { groupStatics, staticCandidates } from './statics.js';
import type { Survey } from './survey.js';

/** A field that a transform may watch. */
export interface Candidate extends Extent {
  readonly declaration: TS.NamedDeclaration;
  readonly kind: FieldView['kind'];
}

/** An aspect in one class: the watched fields in the order in which they lie, then the member. */
export interface Part {
  readonly aspect: Aspect;
  readonly member: ClassType;
  readonly watched: readonly Candidate[];
  /** The declarations of the watched fields, and that of the class for its vtable pointer. */
  readonly keys: ReadonlySet<TS.Node>;
  /** The class of the objects that hold it, or for static fields the member itself. */
  holder: ClassType | Datum | undefined;
}

export function kindOf(type: Type, embedded: boolean): FieldView['kind'] {
  return !embedded ? 'scalar' : type.kind === 'pointer' && !type.objects ? 'array' : 'object';
}

export class Weaving {
  private readonly transforms: readonly Transform[];
  private readonly parts = new Map<ClassType | TS.ClassDeclaration, Part[]>();

  constructor(
    private readonly unit: Unit,
    readonly survey: Survey,
  ) {
    this.transforms = (unit.request.transforms ?? []).toSorted((a, b) => compareText(a.owner, b.owner));
    for (const transform of this.transforms)
      transform.begin?.(
        unit.contents.classes.map((each) => this.identify(each)),
        this.warnerFor(transform),
      );
  }

  /** A class that nothing constructs is a view of memory that someone else laid out, and stays as it is. */
  partsOf(type: ClassType): readonly Part[] {
    return cached(this.parts, type, () => {
      if (!this.survey.reached.has(type.declaration)) return [];
      const candidates = type.fields
        .filter((field) => field.original() === field)
        .map((field): Candidate => {
          const { size, alignment } = fieldExtent(field);
          const { declaration } = field;
          return {
            size,
            alignment: Math.max(alignment, alignmentTag(declaration)),
            declaration,
            kind: kindOf(field.type(), field.embedded),
          };
        });
      return this.weave(type.declaration, candidates, false).map((part) => ({ ...part, holder: type }));
    });
  }

  staticPartsOf(declaration: TS.ClassDeclaration): readonly Part[] {
    return cached(this.parts, declaration, () => {
      const fields = declaration.members.filter(ts.isPropertyDeclaration).filter(isStatic);
      const candidates = staticCandidates(
        this.unit,
        fields.filter((field) => this.survey.reached.has(field)),
      );
      const parts = candidates.length > 0 ? this.weave(declaration, candidates, true) : [];
      for (const part of parts) part.holder = groupStatics(this.unit, declaration, part);
      return parts;
    });
  }

  private identify(declaration: TS.ClassDeclaration): ClassIdentity {
    return { name: nameOf(declaration), owner: this.unit.moduleOf(declaration).owner };
  }

  private warnerFor({ owner }: Transform): ClassView['warn'] {
    return (message) => void this.unit.warnings.add(`${owner}: ${message}`);
  }

  private fieldView({ declaration, size, kind }: Candidate): FieldView {
    const placeOf = (node: TS.Node): string => {
      const { file, line } = this.unit.sources.positionOf(node);
      return `${file}:${line}`;
    };
    const outside = [...(this.survey.outsideUses.get(declaration) ?? [])];
    return {
      name: nameOf(declaration),
      size,
      kind,
      isReadonly: isImmutable(declaration),
      isRaw: hasTag(declaration, 'raw') || hasTag(declaration, 'atomic'),
      escapes: [...(this.survey.escapes.get(declaration) ?? [])].map(placeOf),
      outsideUses: outside.map(([node, use]) => ({ place: placeOf(node), writes: use === 'write' })),
    };
  }

  private weave(declaration: TS.ClassDeclaration, candidates: readonly Candidate[], areStatic: boolean): Part[] {
    const { hierarchy } = this.unit;
    const view: Omit<ClassView, 'warn'> = {
      ...this.identify(declaration),
      isStatic: areStatic,
      descendants: hierarchy.descendantsOf(declaration).map((each) => this.identify(each)),
      holdsVtablePointer:
        !areStatic && hierarchy.hasVtable(declaration) && hierarchy.ancestorsOf(declaration).length === 0,
      fields: candidates.map((candidate) => this.fieldView(candidate)),
    };
    const watchers = new Map<TS.Node, string>();
    const parts = this.transforms.flatMap((transform) => {
      const warn = this.warnerFor(transform);
      return transform.weave({ ...view, warn }).map((aspect) => {
        const part = this.makePart(declaration, view, candidates, aspect);
        for (const key of part.keys) {
          const other = watchers.get(key);
          if (other) throw new InputError(`"${other}" and "${transform.owner}" both watch a field of ${view.name}`);
          watchers.set(key, transform.owner);
        }
        return part;
      });
    });
    // The words that start with the vtable pointer have to come first.
    return parts.sort((a, b) => Number(b.keys.has(declaration)) - Number(a.keys.has(declaration)));
  }

  private makePart(
    declaration: TS.ClassDeclaration,
    view: Omit<ClassView, 'warn'>,
    candidates: readonly Candidate[],
    aspect: Aspect,
  ): Part {
    const watched = aspect.fields.map((name) => {
      const found = candidates.find((candidate) => nameOf(candidate.declaration) === name);
      if (!found)
        throw unknownName(
          `field of ${view.name}`,
          name,
          view.fields.map((field) => field.name),
        );
      return found;
    });
    watched.sort((a, b) => b.alignment - a.alignment);
    const withVtable = view.holdsVtablePointer && aspect.watchesVtablePointer;
    const bytes = watched.reduce(
      (end, { size, alignment }) => alignUp(end, alignment) + size,
      withVtable ? WORD_BYTES : 0,
    );
    const { file, className, typeArguments = [] } = aspect.member(Math.ceil(bytes / WORD_BYTES));

    const { sources, classes } = this.unit;
    const exported = sources.exportsOf(sources.module(file));
    const memberClass = exported.get(className);
    if (!memberClass || !ts.isClassDeclaration(memberClass))
      throw unknownName(`class of ${file}:`, className, exported.keys());
    const member = classes.specialize(
      memberClass,
      typeArguments.map((value) => ({ kind: 'constant', value: BigInt(value) })),
      memberClass,
    );
    if (member.layout().alignment > WORD_BYTES)
      throw new InputError(`${className} is aligned to more than a word, so it cannot be a member`);
    const keys = new Set([...watched.map((field) => field.declaration), ...(withVtable ? [declaration] : [])]);
    return { aspect, member, watched, keys, holder: undefined };
  }
}
