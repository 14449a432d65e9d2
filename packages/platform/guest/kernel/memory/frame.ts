import { assert } from '../panic';

/** A frame has one type at a time, so no domain can write to a page that serves as a page table. */
export const enum FrameType {
  Writable,
  PageTable,
}

/** Owners that are not domains. No handle is this small. */
export const enum FrameOwner {
  Free,
  Kernel,
  /** Its domain has let go of it, and others still use it. */
  Orphan,
}

export const enum TypeClaim {
  Granted,
  /** Granted to the first user, who validates the frame now. */
  MustValidate,
  /** Another hart is validating it, or undoing that. */
  InTransition,
  Refused,
}

/** What the kernel knows of one page. All of it is guarded by the frame table's lock. */
export class Frame {
  private ownerHandle: u32 = FrameOwner.Free;
  private granteeHandle: u32 = 0;
  /** One for ownership, and one for each mapping, pin and attachment. */
  private references: u16 = 0;
  /** Those of the references that depend on the type. */
  private typeUses: u16 = 0;
  private kind: u8 = FrameType.Writable;
  private validated = false;
  private pinned = false;
  private grantsWrite = false;
  /** @raw */
  nextFree: Frame | null = null;

  constructor(readonly address: u32) {}

  get owner(): u32 {
    return this.ownerHandle;
  }

  get referenceCount(): u32 {
    return this.references;
  }

  get type(): FrameType {
    return this.kind as FrameType;
  }

  get typeCount(): u32 {
    return this.typeUses;
  }

  get isValidated(): boolean {
    return this.validated;
  }

  get isPinned(): boolean {
    return this.pinned;
  }

  /** Far below the counters' width, so that no domain can overflow them. */
  get isSaturated(): boolean {
    return this.references >= 0x7fff;
  }

  allows(domainHandle: u32, write: boolean): boolean {
    return this.ownerHandle === domainHandle || (this.granteeHandle === domainHandle && (this.grantsWrite || !write));
  }

  assignTo(owner: u32): void {
    this.ownerHandle = owner;
    this.granteeHandle = 0;
  }

  grant(domainHandle: u32, write: boolean): void {
    this.granteeHandle = domainHandle;
    this.grantsWrite = write;
  }

  retain(): void {
    this.references++;
  }

  /** Whether that was the last reference. */
  release(): boolean {
    assert(this.references > this.typeUses, 'Frame.release: no reference to drop');
    return --this.references === 0;
  }

  claimType(type: FrameType): TypeClaim {
    if (this.typeUses === 0) {
      this.kind = type;
      this.typeUses = 1;
      this.validated = type === FrameType.Writable;
      return this.validated ? TypeClaim.Granted : TypeClaim.MustValidate;
    }
    if (this.kind !== type) return TypeClaim.Refused;
    if (!this.validated) return TypeClaim.InTransition;
    this.typeUses++;
    return TypeClaim.Granted;
  }

  dropType(): void {
    assert(this.typeUses > 0, 'Frame.dropType: not in use');
    if (--this.typeUses === 0) this.validated = false;
  }

  /** For a recovery that counts them anew. */
  forgetUses(): void {
    this.references = 0;
    this.typeUses = 0;
    this.validated = false;
  }

  setValidated(validated: boolean): void {
    this.validated = validated;
  }

  setPinned(pinned: boolean): void {
    this.pinned = pinned;
  }
}
