import { Hypercall, SLOT_BYTES } from '../abi/index';

/** A domain's module calls `program.register(main)`. The result of `main` is the exit code. */
export const program = policyHook<(a0: u32, a1: u32, a2: u32, a3: u32) => i32>(noProgram);

/** Runs before `main`, for the user halves of plugins. */
export const onProgramStart = serviceHook<() => void>();

const NO_PROGRAM = 127;

let ownId: u32 = 0;

function noProgram(_a0: u32, _a1: u32, _a2: u32, _a3: u32): i32 {
  return NO_PROGRAM;
}

export function domainEntry(a0: u32, a1: u32, a2: u32, a3: u32, id: u32): never {
  ownId = id;
  initializeStatics();
  onProgramStart();
  return exit(program(a0, a1, a2, a3));
}

/** Ends the domain, with all its threads. */
export function exit(code: i32): never {
  for (;;) environmentCall(Hypercall.Exit, 0, code);
}

export function thisDomain(): u32 {
  return ownId;
}

/** The start of the 4 MiB slot in which the program lies. */
export function slotBase(): u32 {
  return linkerSymbol('textStart') & ~(SLOT_BYTES - 1);
}
