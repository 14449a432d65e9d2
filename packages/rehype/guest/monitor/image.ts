import { copyWords, type Instance, InstanceField, mapKernel } from '@faultline/platform/guest/monitor';
import { checkPristine } from './seal';

/** Code and read-only data are whole pages, so this divides them. */
const BURST_WORDS = 16;

/**
 * Makes the kernel's code and read-only data those of the pristine copy. A word that is right is not written, so that
 * instruction caches and translators keep the code that was never damaged. `false` if the copy is beyond repair.
 */
export function restoreCode(instance: Instance): boolean {
  const manifest = instance.manifest;
  let target = manifest[InstanceField.Kernel];
  let source = manifest[InstanceField.Pristine];
  let isTrusted = !option<boolean>('rehype.checks');
  for (
    const end = target + manifest[InstanceField.KernelReadOnlyBytes];
    target < end;
    target += BURST_WORDS * 4, source += BURST_WORDS * 4
  ) {
    if (isSameBurst(fromAddress<Pointer<u32>>(target), fromAddress<Pointer<u32>>(source))) continue;
    // Either of the two may be the damaged one.
    if (!isTrusted && !checkPristine(instance)) return false;
    isTrusted = true;
    copyWords(target, source, BURST_WORDS * 4);
  }
  fenceInstructions();
  return true;
}

/** Likewise its initialised data, which the running kernel has changed and so cannot vouch for. */
export function restoreData(instance: Instance): boolean {
  const manifest = instance.manifest;
  const start = manifest[InstanceField.KernelReadOnlyBytes];
  const end = manifest[InstanceField.KernelDataEnd];
  if (end <= start) return true;
  if (option<boolean>('rehype.checks') && !checkPristine(instance)) return false;
  copyWords(manifest[InstanceField.Kernel] + start, manifest[InstanceField.Pristine] + start, (end - start + 3) & ~3);
  return true;
}

export function mendMappings(instance: Instance): void {
  mapKernel(instance.manifest);
  fenceMappings();
}

/** @inline */
function isSameBurst(one: Pointer<u32>, other: Pointer<u32>): boolean {
  let isSame = true;
  repeat(BURST_WORDS, (index) => {
    if (one[index] !== other[index]) isSame = false;
  });
  return isSame;
}
