import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { againstQemu, compile } from './tools.mjs';

const LEVELS = 5;
const WIDTH = 160;
const ROUNDS = 1_200_000;

/**
 * A call tree of 800 small functions, sixteen to a page, so 50 pages in all. Each does a little work on memory and calls
 * two of the next level, one directly and one through a table. Nearly every call and return crosses a page.
 */
export function callsProgram() {
  const name = (level, index) => `f${level}_${index % WIDTH}`;
  const lines = ['#include "board.h"', 'typedef u32 step(u32);', 'static u32 cells[1024];'];
  for (let level = LEVELS - 1; level >= 0; level--) {
    for (let index = 0; index < WIDTH; index++) {
      const calls = `x += ${name(level + 1, index * 37 + 11)}(x); x ^= level${level + 1}[${(index * 59 + 7) % WIDTH}](x);`;
      lines.push(`__attribute__((noipa, aligned(256))) static u32 ${name(level, index)}(u32 x) {
        u32 *cell = &cells[(x >> ${index % 13}) & 1023];
        x = x * ${2 * index + 33} + *cell;
        if ((x & 63) == 0) x ^= x >> 7;
        ${level + 1 < LEVELS ? calls : ''}
        *cell = x + ${level + index};
        return x ^ (x >> 15);
      }`);
    }
    lines.push(
      `step *volatile level${level}[] = {${Array.from({ length: WIDTH }, (_, index) => name(level, index))}};`,
    );
  }
  lines.push(`int main(u32 hart) {
    u32 x = 1;
    for (int round = 0; round < ${ROUNDS}; round++) x += level0[round % ${WIDTH}](x);
    report("calls", x);
    return hart;
  }`);
  return lines.join('\n');
}

export default async (folder) => {
  writeFileSync(join(folder, 'calls.c'), callsProgram());
  return againstQemu('calls across code pages', compile(folder, join(folder, 'calls.c')), { least: 1 });
};
