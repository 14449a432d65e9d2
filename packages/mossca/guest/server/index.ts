// What a server of your own imports.
export { MESSAGE_BYTES, Operation, ReturnCode } from '../abi/index';
export type { Waiter } from '../common/objects';
export { Server } from './server';
