export { InputError, insist, isInputError } from './input-error.js';
export { findNamed, nearestName, unknownName } from './names.js';
export { decodeText, joinBytes, MAX_TEXT_BYTES, readInputFile, readTextFile } from './files.js';
export { alignUp, formatSize, hex32, parseInteger, parseSize } from './numbers.js';
