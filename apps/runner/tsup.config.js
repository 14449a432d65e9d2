import { hostBuild } from '../../tsup.shared.js';

export default hostBuild({ index: 'src/index.ts', cli: 'src/cli/main.ts', thread: 'src/threads/thread.ts' });
