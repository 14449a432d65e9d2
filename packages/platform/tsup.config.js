import { readdirSync } from 'node:fs';
import { hostBuild } from '../../tsup.shared.js';

export default hostBuild(Object.fromEntries(readdirSync('src').map((layer) => [layer, `src/${layer}/index.ts`])));
