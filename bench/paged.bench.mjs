import { join } from 'node:path';
import { againstQemu, compile } from './tools.mjs';

export default async (folder) =>
  againstQemu('four busy harts under Sv32', compile(folder, join(import.meta.dirname, 'firmware/paged.c')), {
    harts: 4,
    least: 1,
  });
