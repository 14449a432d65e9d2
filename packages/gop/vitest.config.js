import { mergeConfig } from 'vitest/config';
import shared from '../../vitest.shared.js';

// The files share a process, and with it a loaded TypeScript and V8's optimised code.
export default mergeConfig(shared, { test: { isolate: false } });
