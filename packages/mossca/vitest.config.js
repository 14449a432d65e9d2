import { mergeConfig } from 'vitest/config';
import shared from '../../vitest.shared.js';

// The test files share their built systems, and with them the golden runs and translated code.
export default mergeConfig(shared, { test: { isolate: false } });
