export const MOSSCA = option<u32>('mossca.id');
/** Whether the image detects failures and recovers from them. */
export const RECOVERS = !option<boolean>('mossca.servicesOnly');
export const MAX_RESTARTS = option<u32>('mossca.maxRestarts');
export const HEARTBEAT_MICROSECONDS = option<u32>('mossca.heartbeatMicroseconds');
