// The pristine copy lies in ordinary RAM, and nothing reads it until the failure. Its seal, which the host half has
// computed, corrects any damage within one word and detects the rest.

import {
  copyWords,
  findExtension,
  type Instance,
  InstanceField,
  MachineField,
  machineManifest,
  manifestRecord,
  type ManifestRecord,
  recordStep,
  Scope,
} from '@faultline/platform/guest/monitor';
import { SealFactor, SealField, Step } from '../protocol';

const REHYPE = option<u32>('rehype.id');

function hash(word: u32, index: u32): u32 {
  const mixed = (word ^ (index * SealFactor.Index)) * SealFactor.Word;
  return (mixed ^ (mixed >> 15)) * SealFactor.Word;
}

/** Whether the pristine copy is right, now that it has been mended if it could be. */
export function checkPristine(instance: Instance): boolean {
  const seals = addressOf(findExtension(machineManifest()[MachineField.Extensions], REHYPE));
  const seal = manifestRecord(seals, instance.index, SealField.Words);
  const pristine = instance.manifest[InstanceField.Pristine];
  const running = instance.manifest[InstanceField.Kernel];
  if (matchSeal(pristine, seal)) return true;
  // Stray stores reach the copy more easily than the kernel's own code, which is mapped read-only.
  if (!matchSeal(running, seal)) return false;
  copyWords(pristine, running, seal[SealField.Count] * 4);
  recordStep(Scope.Kernel, REHYPE, Step.PristineMended, pristine);
  return true;
}

/** Whether the image at an address fits the seal, with one word corrected if need be. */
function matchSeal(address: u32, seal: ManifestRecord): boolean {
  const words = fromAddress<Pointer<u32>>(address);
  const count = seal[SealField.Count];
  let flipped = seal[SealField.Parity];
  let missing = seal[SealField.Digest];
  for (let index: u32 = 0; index < count; index++) {
    const word = words[index];
    flipped ^= word;
    missing -= hash(word, index);
  }
  if (flipped === 0) return missing === 0;
  for (let index: u32 = 0; index < count; index++) {
    const word = words[index];
    if (hash(word ^ flipped, index) - hash(word, index) !== missing) continue;
    words[index] = word ^ flipped;
    recordStep(Scope.Kernel, REHYPE, Step.PristineMended, locationOf(words[index]));
    return true;
  }
  return false;
}
