// Creates, copies and removes files on its part of a driver domain's disk. The host judges the disk's final image.

import { program, report } from '../lib/index';
import { orDefault } from './parts/arguments';
import { Random } from './parts/data';
import { FileSystem } from './parts/file-system';

const MAX_FILE_BLOCKS = 4;
/** Older copies are removed, so that blocks are used again and any number of rounds fits. */
const COPIES_KEPT = 3;
const DEFAULT_ROUNDS = 6;
const DEFAULT_SECTORS = 64;

const files = new FileSystem();

function main(driver: u32, firstSector: u32, sectors: u32, rounds: u32): i32 {
  const random = onStack(new Random(firstSector));
  files.format(driver, firstSector, orDefault(sectors, DEFAULT_SECTORS));
  for (let round: u32 = 1; round <= orDefault(rounds, DEFAULT_ROUNDS); round++) {
    const original = round * 2;
    const copy = original + 1;
    files.create(original, 1 + random.below(MAX_FILE_BLOCKS), random);
    files.copy(original, copy);
    files.remove(original);
    if (round > COPIES_KEPT) files.remove(copy - COPIES_KEPT * 2);
    report('copy', files.digestOf(copy));
  }
  return 0;
}

program.register(main);
