/** An address, or text such as `0x80001000`, `symbol` or `symbol+8`. */
export type Place = number | string;

/** When a fault lands. */
export type Moment =
  /** Just before the fault's hart spends this cycle or, if it names none, just before the first hart does. */
  | { readonly cycle: number }
  /** Just before the `hit`th execution of an instruction (default: the first), counted from the start of the run. */
  | { readonly at: Place; readonly hit?: number }
  /** This many cycles after the fault that is listed before it has landed. */
  | { readonly after: number };

/** What a fault does. A `bit` in memory counts from the lowest bit of the byte at `addr`. */
export type Effect =
  | { readonly kind: 'reg'; readonly name: string; readonly bit: number }
  | { readonly kind: 'mem' | 'code'; readonly addr: Place; readonly bit: number }
  /** Flips `width` adjacent bits, from `bit` upwards. */
  | { readonly kind: 'burst'; readonly addr: Place; readonly bit: number; readonly width: number }
  /** The hart stops for good. */
  | { readonly kind: 'core' }
  /** Holds a bit of a register or of memory at `value`, `for` some cycles or else for good. */
  | ({ readonly kind: 'stuck'; readonly bit: number; readonly value: 0 | 1; readonly for?: number } & (
      { readonly name: string } | { readonly addr: Place }
    ))
  /** The hart's next `count` instructions (default 1) do nothing. */
  | { readonly kind: 'skip'; readonly count?: number };

/** The keys are those of the text form, `reg,name=a0,bit=5,at=insert,hit=3`. */
export type Fault = Effect & Moment & { readonly hart?: number };

export type FaultKind = Effect['kind'];

export const FAULT_KINDS: readonly FaultKind[] = ['reg', 'mem', 'code', 'core', 'burst', 'stuck', 'skip'];

/** One fault or several, as objects or as text. In text, `;` separates the faults of one run. */
export type Faults = string | Fault | readonly (string | Fault)[];
