/** The surroundings failed (a full disk, a worker that keeps dying), through no fault of the input or of Faultline. */
export class EnvironmentError extends Error {
  override readonly name = 'EnvironmentError';
}

/** The work was stopped through its `signal`. What was finished is in the database, if there is one. */
export class InterruptedError extends Error {
  override readonly name = 'InterruptedError';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system or SQLite error. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}
