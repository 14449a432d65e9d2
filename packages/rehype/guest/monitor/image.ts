import { InstanceField, type ManifestRecord } from '@faultline/platform/guest/monitor';

const BURST_WORDS = 8;

/**
 * Makes the kernel's code and initialised data those of the pristine copy. A word that is right is not written, so
 * that instruction caches and translators keep the code that was never damaged.
 */
export function restoreImage(manifest: ManifestRecord): void {
  let target = manifest[InstanceField.Kernel];
  let source = manifest[InstanceField.Pristine];
  const end = target + manifest[InstanceField.KernelDataEnd];
  for (; end - target >= BURST_WORDS * 4; target += BURST_WORDS * 4, source += BURST_WORDS * 4) {
    repeat(BURST_WORDS, (index) =>
      restoreWord(fromAddress<Pointer<u32>>(target), fromAddress<Pointer<u32>>(source), index),
    );
  }
  for (; target < end; target += 4, source += 4) store32(target, load32(source));
}

/** @inline */
function restoreWord(target: Pointer<u32>, source: Pointer<u32>, index: u32): void {
  const word = source[index];
  if (target[index] !== word) target[index] = word;
}
