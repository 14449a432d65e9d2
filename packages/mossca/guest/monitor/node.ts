import { findExtension, type Instance, MachineField, machineManifest } from '@faultline/platform/guest/monitor';
import { MOSSCA } from '../abi/identity';
import { InstanceWord, type NodeFlag } from '../abi/index';

export function wordsOf(instance: Instance): Pointer<u32> {
  const words = findExtension(machineManifest()[MachineField.Extensions], MOSSCA);
  return fromAddress<Pointer<u32>>(addressOf(words) + instance.index * InstanceWord.Words * 4);
}

export function hasFlag(instance: Instance, flag: NodeFlag): boolean {
  return (wordsOf(instance)[InstanceWord.Flags] & flag) !== 0;
}
