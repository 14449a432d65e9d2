import { join } from 'node:path';
import { againstQemu, FIRMWARE } from './tools.mjs';

export default async () => againstQemu('mix.elf', join(FIRMWARE, 'mix.elf'), { least: 1.5 });
