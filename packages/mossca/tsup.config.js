import { hostBuild } from '../../tsup.shared.js';

export default hostBuild({ index: 'src/index.ts' });
