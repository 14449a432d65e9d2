import { mergeConfig } from 'vitest/config';
import shared from '../../vitest.shared.js';

// The files share processes, and with them a loaded TypeScript and the images that they build.
export default mergeConfig(shared, { test: { isolate: false } });
