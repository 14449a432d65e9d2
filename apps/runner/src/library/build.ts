import { buildSystem, exportImage, type Overrides, type Target } from '@faultline/platform/system';
import { checkOutputs } from '../export/output-file.js';
import { withRunnerFolder } from '../installation.js';
import { shellCommand } from '../text/format.js';
import { pathFrom, targetFiles } from './paths.js';

export interface BuildResult {
  /** The ELF file, and any disk images beside it. */
  readonly files: readonly string[];
  /** The command that boots it, as words and for a shell. */
  readonly qemu: readonly string[];
  readonly command: string;
  readonly imageHash: string;
  /** Among them, what QEMU cannot reproduce. */
  readonly warnings: readonly string[];
}

/** `faultline build`. */
export async function build(target: Target, output: string, options: Overrides = {}): Promise<BuildResult> {
  const path = pathFrom(options, output);
  checkOutputs([path], targetFiles(options, [target]));
  const system = await buildSystem(target, withRunnerFolder(options));
  const { files, qemu, warnings } = exportImage(system, path);
  const { hash: imageHash } = system.image;
  return { files, qemu, command: shellCommand(qemu), imageHash, warnings: [...system.image.warnings, ...warnings] };
}
