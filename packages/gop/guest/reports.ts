// How a guard tells the program around it. The subject is the address of the protected words.

export const onCorrected = serviceHook<(subject: u32) => void>();
/** If a handler returns, the object is used as it is. */
export const onUncorrectable = serviceHook<(subject: u32) => void>();
