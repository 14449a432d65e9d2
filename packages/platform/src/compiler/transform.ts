// The transform step. A plugin adds a member to a class, and names methods of that member as advice, which compiled
// code calls around every use of the fields that the member watches.

/** A place in the source, as `file:line` with a package-relative path. */
export type SourcePlace = string;

export interface FieldView {
  readonly name: string;
  readonly size: number;
  /** An `array` or `object` is embedded. `objects()` counts as `object`. */
  readonly kind: 'scalar' | 'array' | 'object';
  readonly isReadonly: boolean;
  /** Tagged `@raw` or `@atomic`: code outside the class may write it. */
  readonly isRaw: boolean;
  /** Where its address is taken, so that it may be used in ways that no advice sees. */
  readonly escapes: readonly SourcePlace[];
  /** Where code outside the class and its subclasses uses it. */
  readonly outsideUses: readonly { readonly place: SourcePlace; readonly writes: boolean }[];
}

export interface ClassIdentity {
  /** Without type arguments. */
  readonly name: string;
  readonly owner: string;
}

/** One specialisation of a class that the program constructs, or with `isStatic` a class's static fields. */
export interface ClassView extends ClassIdentity {
  readonly isStatic: boolean;
  /** All classes derived from it. */
  readonly descendants: readonly ClassIdentity[];
  /** It is the root of a hierarchy with virtual methods. */
  readonly holdsVtablePointer: boolean;
  /** Its own, not its bases'. */
  readonly fields: readonly FieldView[];
  warn(message: string): void;
}

/** Names of the member's methods. All are optional, and all but `beforeLoad` and `afterChange` take no arguments. */
export interface Advice {
  /** The member's own constructor ran first of all, and this follows the class's. */
  readonly afterConstruction?: string;
  /** Before a method that only reads watched fields, and before any other read of one. */
  readonly beforeRead?: string;
  /** `(address)` for each word that is about to be read, except between a `beforeWrite` and `afterWrite` of that method. */
  readonly beforeLoad?: string;
  /** Around a method that writes watched fields, and around any other write of one. These pairs can nest. */
  readonly beforeWrite?: string;
  readonly afterWrite?: string;
  /** `(address, before, after)` for each word that is written. Such writes become atomic exchanges. */
  readonly afterChange?: string;
  /** Whenever code names a watched embedded object. */
  readonly beforeReference?: string;
}

/** A class exported by one of the program's modules. Its constructor takes no arguments. */
export interface MemberClass {
  readonly file: string;
  readonly className: string;
  /** The class reads them with `constantOf`. */
  readonly typeArguments?: readonly number[];
}

export interface Aspect {
  /** The added member's name, for `memberOf`. */
  readonly name: string;
  /** The fields that it watches. They are packed into whole words, which end where the member starts. */
  readonly fields: readonly string[];
  /** The vtable pointer is the first of those words, and each virtual call reads it. */
  readonly watchesVtablePointer?: boolean;
  /** Every method counts as one that writes, so the write advice wraps every call. */
  readonly wrapsEveryMethod?: boolean;
  readonly advice: Advice;
  member(watchedWords: number): MemberClass;
}

/** A plugin's compile-time changes to classes. */
export interface Transform {
  /** The plugin's name. Transforms apply in the order of their owners' names. */
  readonly owner: string;
  /** As JSON, all that it depends on beside its plugin's options. It lets other scenarios reuse a cached program. */
  readonly inputs?: unknown;
  /** What to add to a class. No two aspects can watch one field. */
  weave(target: ClassView): readonly Aspect[];
  /** Sees all classes that could be woven, before any is. */
  begin?(classes: readonly ClassIdentity[], warn: (message: string) => void): void;
}
