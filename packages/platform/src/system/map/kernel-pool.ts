// What lies in a kernel's pool changes as it runs. The host reads the frame table and the heap's page headers, as a
// debugger would, to tell where a fault landed. It mirrors guest/kernel/memory/{frame-table,heap}.ts.

import { PAGE_BYTES } from '../../../guest/abi/index.js';
import type { Program } from '../../compiler/index.js';
import type { Machine } from '../../machine/index.js';
import { alignUp } from '../../support/index.js';
import type { KernelPool } from '../api/map.js';

const HEAP_HEADER_ALIGNMENT = 64;
const FREE_FRAME = 0;

/** Offsets and sizes come from the compiled kernel, since a transform may have changed them. */
export function surveyPool(kernel: Program, start: number, domainPoolEnd: number): KernelPool | undefined {
  const classNamed = (name: string) => kernel.classes.find((type) => type.name === name);
  const offsetOf = (type: string, field: string): number =>
    classNamed(type)?.fields.find(({ name }) => name === field)?.offset ?? NaN;
  const [frame, heapPage] = ['Frame', 'HeapPage'].map(classNamed);
  const sizes = kernel.symbols.find(({ name }) => name === 'HEAP_BLOCK_BYTES');
  if (!frame || !heapPage || !sizes) return undefined;
  const { bytes, address } = kernel.sections[sizes.section];
  const table = new DataView(bytes.buffer, bytes.byteOffset + sizes.address - address, sizes.size);
  const blockBytes = Array.from({ length: sizes.size / 2 }, (_, index) => table.getUint16(index * 2, true));
  const allocated = kernel.classes.filter((type) => type.allocated && type !== heapPage);
  return {
    start,
    frameTableBytes: alignUp(((domainPoolEnd - start) / PAGE_BYTES) * frame.size, PAGE_BYTES),
    frameBytes: frame.size,
    ownerOffset: offsetOf('Frame', 'ownerHandle'),
    heapHeaderBytes: alignUp(heapPage.size, HEAP_HEADER_ALIGNMENT),
    selfOffset: offsetOf('HeapPage', 'link') + offsetOf('Link<HeapPage>', 'item'),
    sizeClassOffset: offsetOf('HeapPage', 'sizeClass'),
    blockClasses: blockBytes.map((most, index) =>
      allocated.filter(({ size }) => size <= most && size > (blockBytes[index - 1] ?? 0)).map(({ name }) => name),
    ),
  };
}

/** `frame-table`, `free-pages`, `page-tables`, `heap-headers`, or `heap:` and the classes that such blocks hold. */
export function poolContentAt(pool: KernelPool, machine: Machine, address: number): string {
  const word = (at: number): number => Buffer.from(machine.readMemory(at, 4) ?? [0, 0, 0, 0]).readUInt32LE();
  const page = address - (address % PAGE_BYTES);
  if (address < pool.start + pool.frameTableBytes) return 'frame-table';
  const frame = pool.start + ((page - pool.start) / PAGE_BYTES) * pool.frameBytes;
  if (word(frame + pool.ownerOffset) === FREE_FRAME) return 'free-pages';
  // The link of a heap page refers to the page itself. No page-table entry looks like that.
  if (word(page + pool.selfOffset) !== page) return 'page-tables';
  if (address - page < pool.heapHeaderBytes) return 'heap-headers';
  const classes = pool.blockClasses[word(page + pool.sizeClassOffset)] ?? [];
  return classes.length > 0 ? `heap:${classes.join('|')}` : 'heap';
}
