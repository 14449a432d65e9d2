import type { ContextOf } from '@faultline/platform/system';
import { CODES } from './codes.js';

/** A line being formatted and a failure being raised live on the stack for a moment. */
const DEFAULT_CLASSES = 'platform/*,!Line,!Failure';

export const OPTIONS = {
  classes: {
    description: 'What to protect: [!][owner or domain/]Class[:code], with * and commas; the last match decides',
    default: DEFAULT_CLASSES,
  },
  code: { description: 'The code for classes that name none', default: 'sum-copy', choices: CODES },
  raw: {
    description: 'The classes whose @raw and @atomic fields are protected too',
    default: 'Link,List,SpinLock,HartSet,Hart,Job,Frame,AddressSpace',
  },
  sync: { description: 'How threads share an object', default: 'wait-free', choices: ['wait-free', 'spinlock'] },
  largeWords: {
    description: 'From this size on, a reader compares only the words it reads with their copy, if the code has one',
    default: 32,
    min: 0,
  },
  differential: { description: 'Update the code at each store, and never compute it again', default: false },
  scrubMicroseconds: {
    description: 'The rest between passes of idle harts over all objects; 0 for none',
    default: 0,
    min: 0,
  },
} as const;

export type Context = ContextOf<typeof OPTIONS>;
export type Options = Context['options'];
