import { test } from 'vitest';
import { checkSubset, SUBSETS } from './subsets.js';

for (const plugins of SUBSETS.filter((subset) => subset.includes('rehype'))) {
  test(plugins.join(), () => checkSubset(plugins));
}
