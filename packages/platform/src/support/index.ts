export { InputError, isInputError } from './input-error.js';
export { nearestName, unknownName } from './names.js';
