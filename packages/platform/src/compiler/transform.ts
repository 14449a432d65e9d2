/** A plugin's compile-time changes to classes. */
export interface Transform {
  /** The plugin's name. Transforms apply in the order of their owners' names. */
  readonly owner: string;
}
