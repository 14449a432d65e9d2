import { definePlugin } from '@faultline/platform/system';

export default definePlugin({ name: 'watcher', guest: { kernel: 'guest/watcher.ts' } });
