import { Cause, Scope } from '../abi/index';
import { PLATFORM } from '../common/index';
import { raiseFatalFailure } from './ladder';

/** @noinline */
export function panic(message: string): never {
  return raiseFatalFailure(Scope.Kernel, Cause.Panic, PLATFORM, addressOf(message));
}

/** @inline */
export function assert(condition: boolean, message: string): void {
  if (!condition) panic(message);
}
