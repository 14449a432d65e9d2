/** A mistake in what the user gave us. Its message names the cause and is shown without a stack trace. */
export class InputError extends Error {
  override readonly name = 'InputError';
}

/** Goes by name, since a plugin may have been loaded with another copy of this package. */
export function isInputError(error: unknown): error is InputError {
  return error instanceof Error && error.name === 'InputError';
}

/** Throws an `InputError` unless the condition holds. */
export function insist(condition: unknown, message: string): asserts condition {
  if (!condition) throw new InputError(message);
}
