// What a domain imports, as `@faultline/quest-v/guest/lib`. A negative result is a `Status`.
export { VcpuPolicy } from '../abi/index';
export { VcpuParameters } from '../abi/structures';
export * from './channel';
export * from './vcpu';
