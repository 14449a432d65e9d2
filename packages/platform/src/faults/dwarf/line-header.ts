import { Cursor } from './cursor.js';

const Form = {
  data2: 0x05,
  data4: 0x06,
  data8: 0x07,
  string: 0x08,
  block: 0x09,
  data1: 0x0b,
  strp: 0x0e,
  udata: 0x0f,
  data16: 0x1e,
  lineStrp: 0x1f,
};
const FORM_BYTES = new Map([
  [Form.data1, 1],
  [Form.data2, 2],
  [Form.data4, 4],
  [Form.data8, 8],
  [Form.data16, 16],
]);
const Content = { path: 1, directory: 2 };

export interface StringSections {
  readonly strings: Uint8Array;
  readonly lineStrings: Uint8Array;
}

export interface LineHeader {
  readonly instructionBytes: number;
  readonly lineBase: number;
  readonly lineRange: number;
  /** By standard opcode, from 1. */
  readonly operandCounts: readonly number[];
  /** By the number that the line program uses. */
  readonly files: readonly string[];
}

interface Entry {
  path: string;
  directory: number;
}

function readForm(cursor: Cursor, form: number, offsetBytes: number, sections: StringSections): string | number {
  const size = FORM_BYTES.get(form);
  if (size !== undefined) return cursor.unsigned(size);
  if (form === Form.string) return cursor.text();
  if (form === Form.udata) return cursor.leb();
  if (form === Form.strp) return new Cursor(sections.strings, cursor.unsigned(offsetBytes)).text();
  if (form === Form.lineStrp) return new Cursor(sections.lineStrings, cursor.unsigned(offsetBytes)).text();
  if (form !== Form.block) throw new RangeError(`DWARF form ${form} in a line table`);
  cursor.take(cursor.leb());
  return 0;
}

/** Version 5 describes the fields of its directory and file entries before it lists them. */
function readEntries(cursor: Cursor, offsetBytes: number, sections: StringSections): Entry[] {
  const formats = Array.from({ length: cursor.byte() }, () => ({ content: cursor.leb(), form: cursor.leb() }));
  const entries: Entry[] = [];
  for (let count = cursor.leb(); count > 0 && formats.length > 0; count--) {
    const entry = { path: '', directory: 0 };
    for (const { content, form } of formats) {
      const value = readForm(cursor, form, offsetBytes, sections);
      if (content === Content.path) entry.path = String(value);
      else if (content === Content.directory) entry.directory = Number(value);
    }
    entries.push(entry);
  }
  return entries;
}

/** Before version 5, both lists end with an empty name and count from 1. */
function readOldEntries(cursor: Cursor, areFiles: boolean): Entry[] {
  const entries = [{ path: '', directory: 0 }];
  for (let path = cursor.text(); path !== ''; path = cursor.text()) {
    const [directory] = areFiles ? [cursor.leb(), cursor.leb(), cursor.leb()] : [0];
    entries.push({ path, directory });
  }
  return entries;
}

/** Leaves `unit` at the line program. Paths stay relative to the compiler's working directory, which is number 0. */
export function readLineHeader(unit: Cursor, offsetBytes: number, sections: StringSections): LineHeader {
  const version = unit.unsigned(2);
  if (version < 2 || version > 5) throw new RangeError(`DWARF version ${version}`);
  // The sizes of an address and a segment selector.
  if (version === 5) unit.take(2);
  const header = unit.take(unit.unsigned(offsetBytes));
  const instructionBytes = header.byte();
  // Operations in an instruction, which is 1 on RISC-V, and the default of `is_stmt`.
  header.take(version >= 4 ? 2 : 1);
  const lineBase = (header.byte() << 24) >> 24;
  const lineRange = header.byte();
  if (lineRange === 0) throw new RangeError('a line range of zero');
  const operandCounts = Array.from({ length: header.byte() }, (_, opcode) => (opcode === 0 ? 0 : header.byte()));
  const [directories, entries] = [false, true].map((areFiles) =>
    version === 5 ? readEntries(header, offsetBytes, sections) : readOldEntries(header, areFiles),
  );
  const files = entries.map(({ path, directory }) => {
    const folder = directory === 0 || /^([a-z]:)?[/\\]/i.test(path) ? undefined : directories[directory]?.path;
    return (folder ? `${folder}/${path}` : path).replace(/^(\.\/)+/, '');
  });
  return { instructionBytes, lineBase, lineRange, operandCounts, files };
}
